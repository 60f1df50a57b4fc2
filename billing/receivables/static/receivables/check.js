// "In full" copies what a bill owes into its box, and the foot of the table shows what is left to spread.
const form = document.querySelector("#check");
const cents = (input) => Math.round(100 * Number(input.value.replace(/[$,\s]/g, "")));

function showRest() {
  const spread = [...form.querySelectorAll("table input")].reduce((sum, input) => sum + cents(input), 0);
  const rest = (cents(form.elements.amount) - spread) / 100;
  form.querySelector("output").value = isNaN(rest) ? "" : rest.toLocaleString("en-US", {style: "currency", currency: "USD"});
}

form.addEventListener("input", showRest);
form.addEventListener("click", ({target}) => {
  if (target.dataset.owed) {
    target.closest("tr").querySelector("input").value = target.dataset.owed;
    showRest();
  }
});
showRest();
