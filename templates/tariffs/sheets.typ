// Tariff sheets as they are filed. The data comes from carriers/tariffs/printing.py.
#let data = json("data.json")
#let margin = (top: 2.1in, bottom: 1.3in, left: 1in, right: 0.6in)
#let gutter = 0.45in // for margin symbols
#let stamp = (width: 2in, height: 1.5in) // left blank for the commission
#let room = (width: 8.5in - margin.left - margin.right, height: 11in - margin.top - margin.bottom)
#let sizes = (10.5pt, 9.5pt, 8.5pt, 7.5pt)
#let rule = 0.5pt + black

#set document(title: data.title)
#set page(paper: "us-letter", margin: margin, header-ascent: 0.15in, footer-descent: 0.15in)
// Without ligatures and hyphens, the text reads back as it was typed.
#set text(size: sizes.first(), lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.5em, spacing: 1.05em)
// A long run without spaces may break anywhere, so that it cannot leave the page.
#show regex("\S{45,}"): word => word.text.clusters().map(box).join()

#let run((words, change)) = {
  words = words.replace("\t", "    ")
  if change == "added" {
    text(rgb("#0b4fa0"), underline(words))
  } else if change == "removed" {
    text(rgb("#b91c1c"), strike(words))
  } else { words }
}
#let cell(runs) = runs.map(run).join()
#let symbol(part) = if part.symbol != "" { "(" + part.symbol + ")" }
// A grid takes twice the memory of a block, and most parts have no symbol.
#let with-symbol(part, body) = if part.symbol == "" {
  block(width: 100%, inset: (right: gutter), body)
} else {
  grid(columns: (1fr, gutter), align: (left, right), body, symbol(part))
}

// A row of one cell spans the table.
#let rows(lines, ..options) = {
  let count = calc.max(1, ..lines.map(row => row.len()))
  let filled(row) = if row.len() == 1 {
    table.cell(colspan: count, cell(row.first()))
  } else {
    row.map(cell) + (none,) * (count - row.len())
  }
  table(columns: count, stroke: none, inset: (y: 0.3em, left: 0pt, right: 1.6em), ..options, ..lines.map(filled).flatten())
}

#let paragraph(part) = with-symbol(
  part,
  if part.rows.len() == 1 and part.rows.first().len() == 1 { cell(part.rows.first().first()) } else { rows(part.rows) },
)

// How billing applies a rate is printed only in a redline, where it changes.
#let rate(part) = {
  let (section, name, code, applies, amount, unit) = part.rows.at(0, default: ((),) * 6)
  let fine(runs) = text(0.78em, luma(70), cell(runs))
  let note = if applies.any(run => run.last() != "kept") [\ #fine(applies)]
  (cell(section), [#cell(name) #h(0.3em) #box(fine(code))#note], cell(amount), cell(unit), symbol(part))
}

#let rates(parts) = {
  let is-wordy = parts.any(part => part.rows.any(row => row.at(4).map(run => run.first().len()).sum(default: 0) > 26))
  table(
    columns: (auto, 1fr, if is-wordy { 1.9in } else { auto }, auto, gutter),
    align: (left, left, right, left, right),
    inset: (x, y) => (y: 0.4em, left: if x in (0, 4) { 0pt } else { 0.9em }, right: 0pt),
    stroke: (x, y) => if x < 4 { (bottom: if y == 0 { rule } else { 0.25pt + luma(190) }) },
    table.header(..("Section", "Rate", "Amount", "Per", "").map(strong)),
    ..parts.map(rate).flatten(),
  )
}

#let terms(part) = with-symbol(part, if part.rows != () {
  show table.cell.where(y: 0): strong
  rows(part.rows, ..if part.rows.len() > 1 { (columns: (6fr, 5fr)) })
})

#let body(sheet) = {
  for part in sheet.title { with-symbol(part, align(center, strong(text(1.1em, cell(part.rows.first().first()))))) }
  if sheet.note != "" { pad(right: gutter, align(center, emph(sheet.note))) }
  sheet.paragraphs.map(paragraph).join()
  if sheet.rates.any(part => part.rows != ()) { rates(sheet.rates) } else { sheet.rates.map(terms).join() }
  sheet.terms.map(terms).join()
}

#let header(sheet, at) = pad(right: gutter, block(width: 100%, height: stamp.height, stroke: (bottom: rule), {
  block(width: 100% - stamp.width, height: 100%, inset: (bottom: 0.6em, right: 0.5em), {
    set text(size: if sheet.company.len() + sheet.tariff.len() > 150 { 8pt } else { sizes.first() })
    (if sheet.company != "" { strong(sheet.company) }, sheet.tariff).filter(line => line != none).join(linebreak())
    v(1fr)
    strong(sheet.name)
    context if query(label("sheet-" + str(at))).first().location().page() < here().page() [ (continued)]
    if sheet.cancels != "" [\ #sheet.cancels]
  })
}))

#let footer(sheet) = pad(right: gutter, block(width: 100%, stroke: (top: rule), inset: (top: 0.6em), {
  set text(size: 9.5pt)
  if sheet.issued != "" [Issued: #sheet.issued]
  h(1fr)
  [ Effective: #sheet.effective]
  if sheet.transmittal != "" [\ Transmittal No. #sheet.transmittal]
  if data.officer != "" [\ Issued by: #data.officer]
}))

#for (at, sheet) in data.sheets.enumerate() {
  page(header: header(sheet, at), footer: footer(sheet), {
    [#metadata(at)#label("sheet-" + str(at))]
    context {
      let sized(size) = text(size, body(sheet))
      let size = sizes.find(size => measure(sized(size), width: room.width).height <= room.height)
      if size == none [#metadata(at)<overlong>]
      sized(if size == none { sizes.at(1) } else { size })
    }
  })
}
