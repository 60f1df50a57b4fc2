// Choosing how a rate is charged and what it applies to, without knowing the words that are stored.
{
  const find = (id) => document.getElementById(id);
  const picker = find("applies-picker");
  const boxes = [...picker.querySelectorAll("[type=checkbox]")];
  const stems = [...picker.querySelectorAll("[data-stem]")];
  const split = (text) => text.toLowerCase().replace(/(\d),(?=\d{3}\b)/g, "$1").split(/[\s,]+/).filter(Boolean);
  const limits = (name) => [find(`${name}-over`), find(`${name}-up-to`)];
  const typedNumber = (input) => input.value.replace(/[\s,]/g, "");

  const showWords = (text) => {
    const words = split(text);
    boxes.forEach((box) => (box.checked = words.includes(box.value)));
    for (const name of ["miles", "tier"]) {
      const [over, upTo] = limits(name);
      const word = words.find((each) => each.startsWith(`${name}-`)) ?? "";
      over.value = word.match(/^\w+-(?:over-(\d+)|(\d+)-)/)?.slice(1).join("") ?? "";
      upTo.value = word.match(/^\w+-(?:\d+-(\d+)|(0)$)/)?.slice(1).join("") ?? "";
    }
    const unticked = words.filter((word) => !boxes.some((box) => box.value === word));
    for (const input of stems) {
      const { stem } = input.dataset;
      input.value = unticked.filter((word) => word.startsWith(stem)).map((word) => word.slice(stem.length)).join(", ");
    }
  };

  // What is already chosen stays in sight, so that it can be undone.
  const offerOnlyFor = (kind) => {
    const isShared = boxes.some((box) => box.value === "shared" && box.checked);
    const wanted = kind === "usage" || isShared ? "usage" : "ordered";
    for (const part of picker.querySelectorAll("[data-for]")) {
      const isChosen = [...part.querySelectorAll("input")].some((input) => (input.type === "checkbox" ? input.checked : input.value));
      part.style.display = !kind || part.dataset.for === wanted || isChosen ? "" : "none";
    }
  };

  const chosenWords = () => {
    const words = boxes.filter((box) => box.checked).map((box) => box.value);
    for (const name of ["miles", "tier"]) {
      const [over, upTo] = limits(name).map(typedNumber);
      if (name === "miles" && upTo === "0") words.push("miles-0");
      else if (upTo) words.push(`${name}-${over || 0}-${upTo}`);
      else if (over) words.push(`${name}-over-${over}`);
    }
    for (const input of stems) {
      // A zone's name may have several words, so only commas part zones.
      const zones = input.value.toLowerCase().split(",").map((name) => name.trim().replace(/\s+/g, "-"));
      const values = input.dataset.stem === "zone-" ? zones.filter(Boolean) : split(input.value);
      words.push(...values.map((value) => input.dataset.stem + value));
    }
    return words.join(" ");
  };

  const meaning = (word) => {
    const box = boxes.find((each) => each.value === word);
    if (box) return box.parentElement.textContent.trim();
    return word.replace(/^(tier|miles)-(\d+)-/, "$1 $2 to ").replaceAll("-", " ");
  };

  const wayOf = (field) => document.querySelector(`[data-way="${field.id}"]`);
  const sibling = (field, name) => find(field.id.replace(/applies$/, name));

  const describe = (field) => {
    const words = split(field.value);
    document.querySelector(`[data-said="${field.id}"]`).textContent = words.map(meaning).join(" · ");
    const fits = (option) =>
      option.dataset.kind === sibling(field, "kind").value && split(option.dataset.words).every((word) => words.includes(word));
    const ways = [...wayOf(field).options].slice(1).filter(fits);
    const closest = ways.sort((a, b) => split(b.dataset.words).length - split(a.dataset.words).length)[0];
    wayOf(field).selectedIndex = closest?.index ?? 0;
  };

  const chooseWay = (select) => {
    const field = find(select.dataset.way);
    const { kind, unit, words } = select.selectedOptions[0].dataset;
    if (!kind) return;
    const ofWays = [...select.options].flatMap((option) => split(option.dataset.words ?? ""));
    const kept = split(field.value).filter((word) => !ofWays.includes(word));
    sibling(field, "kind").value = kind;
    sibling(field, "unit").value = unit;
    field.value = [...split(words), ...kept].join(" ");
    describe(field);
  };

  document.querySelectorAll("[data-said]").forEach((said) => describe(find(said.dataset.said)));

  document.addEventListener("change", ({ target }) => {
    if (target.dataset.way) return chooseWay(target);
    const field = find(target.id.replace(/kind$/, "applies"));
    if (field && wayOf(field)) describe(field);
  });

  document.addEventListener("click", ({ target }) => {
    if (!target.dataset.pick) return;
    const field = find(target.dataset.pick);
    showWords(field.value);
    offerOnlyFor(sibling(field, "kind").value);
    find("applies-done").onclick = () => {
      field.value = chosenWords();
      describe(field);
      picker.close();
    };
    picker.showModal();
  });

  // Enter in the picker means "Done", and not "save the sheet".
  picker.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    find("applies-done").click();
  };
}
