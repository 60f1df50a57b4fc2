// "Add as a rate" starts a row of the sheet editor from a figure that the reader found.
for (const button of document.querySelectorAll("[data-amount]")) {
  button.onclick = () => {
    document.getElementById("add-rate").click();
    const row = document.getElementById("rates-forms").lastElementChild;
    for (const [field, value] of Object.entries(button.dataset)) {
      const input = row.querySelector(`[name$="-${field}"]`);
      input[input.type === "checkbox" ? "checked" : "value"] = value;
    }
    button.replaceWith("Added");
  };
}
