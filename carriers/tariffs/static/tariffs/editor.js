// The sheet editor: adding rates and terms, and choosing the words for what a rate applies to.
const byId = (id) => document.getElementById(id);

function addForm(prefix, blank) {
  const count = byId(`id_${prefix}-TOTAL_FORMS`);
  const forms = byId(`${prefix}-forms`);
  forms.insertAdjacentHTML("beforeend", byId(blank).innerHTML.replaceAll("__prefix__", count.value++));
  forms.lastElementChild.querySelector("input:not([type=hidden])").focus();
}

byId("add-rate").onclick = () => addForm("rates", "blank-rate");
byId("add-terms").onclick = () => addForm("terms", `blank-${byId("kind-to-add").value}-terms`);

const picker = byId("applies-picker");
const boxes = [...picker.querySelectorAll("[type=checkbox]")];
const stems = [...picker.querySelectorAll("[data-stem]")];
const [over, upTo] = ["miles-over", "miles-up-to"].map(byId);
const split = (text) => text.toLowerCase().split(/[\s,]+/).filter(Boolean);

function showWords(text) {
  const words = split(text);
  boxes.forEach((box) => (box.checked = words.includes(box.value)));
  over.value = text.match(/miles-(?:over-(\d+)|(\d+)-)/)?.slice(1).join("") ?? "";
  upTo.value = text.match(/miles-(?:\d+-(\d+)|(0))/)?.slice(1).join("") ?? "";
  const unticked = words.filter((word) => !boxes.some((box) => box.value === word));
  for (const input of stems) {
    const { stem } = input.dataset;
    input.value = unticked.filter((word) => word.startsWith(stem)).map((word) => word.slice(stem.length)).join(" ");
  }
}

function chosenWords() {
  const words = boxes.filter((box) => box.checked).map((box) => box.value);
  if (upTo.value === "0") words.push("miles-0");
  else if (upTo.value) words.push(`miles-${over.value || 0}-${upTo.value}`);
  else if (over.value) words.push(`miles-over-${over.value}`);
  stems.forEach((input) => words.push(...split(input.value).map((value) => input.dataset.stem + value)));
  return words.join(" ");
}

byId("rates-forms").onclick = ({ target }) => {
  if (!target.dataset.pick) return;
  const field = byId(target.dataset.pick);
  showWords(field.value);
  byId("applies-done").onclick = () => {
    field.value = chosenWords();
    picker.close();
  };
  picker.showModal();
};

// Enter in the picker means "Done", and not "save the sheet".
picker.onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  byId("applies-done").click();
};
