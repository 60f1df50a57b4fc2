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

// Terms name rates by their codes, so offer those typed on this sheet too.
byId("terms-forms").addEventListener("focusin", () => {
  const list = byId("rate-codes");
  list.querySelectorAll("[data-typed]").forEach((option) => option.remove());
  for (const rate of byId("rates-forms").children) {
    const typed = (name) => rate.querySelector(`[name$=-${name}]`).value;
    const fromName = `${typed("name")} ${typed("qualifier")}`.toLowerCase().replace(/[^\w\s-]/g, "").trim().replace(/[\s-]+/g, "-");
    const option = new Option(typed("name"), typed("code") || fromName);
    option.dataset.typed = "";
    list.append(option);
  }
});
