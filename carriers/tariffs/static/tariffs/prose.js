// The sheet editor's text: shaping it, placing rates in it and linking terms to it. It follows editor.js.
const text = byId("id_text");
const proseTools = byId("prose-tools");
text.after(proseTools);
let hasCursor = false;
text.addEventListener("focus", () => (hasCursor = true));

// Typed as a command, so that the browser's Undo takes it back.
function type(words, start = text.selectionStart, end = text.selectionEnd) {
  text.focus();
  text.setSelectionRange(start, end);
  document.execCommand("insertText", false, words);
}

const lineStart = () => text.value.slice(0, text.selectionStart).lastIndexOf("\n") + 1;
const lineEnd = () => `${text.value}\n`.indexOf("\n", text.selectionEnd);

function changeLines(change) {
  const start = lineStart();
  const lines = text.value.slice(start, lineEnd()).split("\n").map((line) => line && change(line)).join("\n");
  type(lines, start, lineEnd());
  text.setSelectionRange(start, start + lines.length);
}

function addParagraph(words) {
  const at = hasCursor ? `${text.value}\n\n`.indexOf("\n\n", text.selectionEnd) : text.value.length;
  type(at ? `\n\n${words}` : words, at, at);
}

function figureTag(rate) {
  const code = rateCode(rate);
  const issuer = typedIn(rate, "issuer");
  const isShared = [...byId("rates-forms").children].filter((each) => rateCode(each) === code).length > 1;
  const tag = `{{${code}${isShared && issuer ? `/${issuer}` : ""}}}`;
  if (typedIn(rate, "kind") !== "percent") return `$${tag}`;
  return typedIn(rate, "unit") === "day" ? tag : `${tag}%`;
}

function atCursor(act) {
  if (!hasCursor) return "Click in the text first.";
  act();
}

const tagLine = (tag) => atCursor(() => type(` {{${tag}}}`, lineEnd(), lineEnd()));

// Each may return something to tell the user.
const tools = {
  heading: () => changeLines((line) => line.replace(/^(\s*)(## )?/, (_, indent, mark) => indent + (mark ? "" : "## "))),
  indent: () => changeLines((line) => `  ${line}`),
  outdent: () => changeLines((line) => line.replace(/^( {1,2}|\t)/, "")),
  column: () => type("\t"),
  table: () => addParagraph("{{table of rates}}"),
  place: (rate) => (rateCode(rate) ? atCursor(() => type(figureTag(rate))) : "Name the rate first."),
  inWords: (rate) => (rateCode(rate) ? tagLine(`in words: ${rateCode(rate)}`) : "Name the rate first."),
  link: (term) => tagLine(`terms: ${typedIn(term, "kind")}`),
  async suggest(term) {
    const query = new URLSearchParams({ tariff: proseTools.dataset.tariff });
    const prefix = term.querySelector("[name$=-kind]").name.replace(/kind$/, "");
    for (const [name, value] of new FormData(text.form)) {
      if (name.startsWith(prefix)) query.append(name.slice(prefix.length), value);
    }
    const named = [...query.values()].join();
    for (const rate of byId("rates-forms").children) {
      if (!named.includes(rateCode(rate))) continue;
      query.append("rate", rateCode(rate));
      query.append("tag", figureTag(rate));
    }
    const answer = await fetch(`${proseTools.dataset.wording}?${query}`)
      .then((response) => response.json())
      .catch(() => ({ fault: "No suggestion came. Try again." }));
    if (answer.fault) return answer.fault;
    addParagraph(answer.wording);
    return "A first draft is in the text. Put it in your own words.";
  },
};

text.form.addEventListener("click", async ({ target }) => {
  if (!target.dataset.tool) return;
  const told = await tools[target.dataset.tool](target.closest(".provision"));
  const status = target.parentElement.querySelector("[role=status]");
  if (status) status.textContent = told ?? "";
});
