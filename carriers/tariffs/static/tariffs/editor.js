// The sheet editor: adding rates and terms.
const byId = (id) => document.getElementById(id);

function addForm(prefix, blank) {
  const count = byId(`id_${prefix}-TOTAL_FORMS`);
  const forms = byId(`${prefix}-forms`);
  forms.insertAdjacentHTML("beforeend", byId(blank).innerHTML.replaceAll("__prefix__", count.value++));
  forms.lastElementChild.querySelector("input:not([type=hidden])").focus();
}

byId("add-rate").onclick = () => addForm("rates", "blank-rate");
byId("add-terms").onclick = () => addForm("terms", `blank-${byId("kind-to-add").value}-terms`);

const typedIn = (row, name) => row.querySelector(`[name$=-${name}]`)?.value ?? "";

function rateCode(rate) {
  const named = `${typedIn(rate, "name")} ${typedIn(rate, "qualifier")}`.toLowerCase();
  return typedIn(rate, "code") || named.replace(/[^\w\s-]/g, "").trim().replace(/[\s-]+/g, "-").slice(0, 64);
}

// Terms name rates by their codes, so offer those typed on this sheet too.
byId("terms-forms").addEventListener("focusin", () => {
  const list = byId("rate-codes");
  list.querySelectorAll("[data-typed]").forEach((option) => option.remove());
  for (const rate of byId("rates-forms").children) {
    const option = new Option(typedIn(rate, "name"), rateCode(rate));
    option.dataset.typed = "";
    list.append(option);
  }
});
