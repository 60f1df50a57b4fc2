// Tariff sheets as they are filed. The data comes from carriers/tariffs/printing/pdf.py.
#let data = json("data.json")
#let margin = (top: 2.1in, bottom: 1.3in, left: 1in, right: 0.6in)
#let gutter = 0.45in // for margin symbols
#let stamp = (width: 2in, height: 1.5in) // left blank for the commission
#let room = (width: 8.5in - margin.left - margin.right, height: 11in - margin.top - margin.bottom)
#let sizes = (10.5pt, 9.5pt, 8.5pt, 7.5pt)
#let step = 2.3em // one level of indent
#let rule = 0.5pt + black

#set document(title: data.title)
#set page(paper: "us-letter", margin: margin, header-ascent: 0.15in, footer-descent: 0.15in)
// Without ligatures and hyphens, the text reads back as it was typed.
#set text(size: sizes.first(), lang: "en", ligatures: false, hyphenate: false)
#set par(leading: 0.5em, spacing: 1.05em)
// A long run without spaces may break anywhere, so that it cannot leave the page.
#show regex("\S{45,}"): word => word.text.clusters().map(box).join()

#let run((words, change)) = {
  if change == "added" {
    text(rgb("#0b4fa0"), underline(words))
  } else if change == "removed" {
    text(rgb("#b91c1c"), strike(words))
  } else { words }
}
#let cell(runs) = runs.map(run).join()
#let length(runs) = runs.map(run => run.first().len()).sum(default: 0)

// A row's first cell, at its indent. A label hangs to the left of its paragraph.
#let item(row, step: step) = {
  let body = cell(row.cells.first())
  if row.label != () {
    let width = calc.max(step, length(row.label) * 0.5em + 0.7em)
    body = pad(left: width, h(-width) + box(width: width, cell(row.label)) + body)
  }
  pad(left: row.indent * step, if row.is_heading { strong(body) } else { body })
}

// A grid takes twice the memory of a block, and most rows have no symbol.
#let with-symbol(row, body, ..options) = block(width: 100%, ..options, if row.symbol == "" {
  pad(right: gutter, body)
} else {
  grid(columns: (1fr, gutter), align: (left, right), body, row.symbol)
})

#let prose(rows) = block(width: 100%, for row in rows { with-symbol(row, item(row), spacing: 0.65em) })

// `widths` leaves out the margin's column. A row of one cell spans the table.
#let tabulated(rows, widths, ..options) = {
  let count = widths.len()
  let filled(row) = {
    let weight = if row.is_heading { strong } else { it => it }
    let first = item(row, step: 1.5em)
    if row.cells.len() == 1 { (table.cell(colspan: count, first),) } else {
      (first, ..row.cells.slice(1).map(runs => weight[#cell(runs)])) + (none,) * (count - row.cells.len())
    }
    (table.cell(align: right, inset: (x: 0pt, y: 0.3em), stroke: none, row.symbol),)
  }
  table(columns: (..widths, gutter), stroke: none, ..options, ..rows.map(filled).flatten())
}

#let between(x, y) = (y: 0.3em, left: if x == 0 { 0pt } else { 0.9em }, right: 0pt)

#let printed((kind, rows)) = {
  let count = calc.max(..rows.map(row => row.cells.len()))
  if kind == "title" {
    for row in rows { with-symbol(row, align(center, strong(text(1.1em, cell(row.cells.first()))))) }
  } else if kind == "sentence" {
    emph(prose(rows))
  } else if kind == "text" {
    prose(rows)
  } else if kind == "figures" {
    let width = if count > 3 { 7.5em } else { 10em }
    tabulated(rows, (1fr,) + (width,) * (count - 1), inset: between, align: (x, y) => if x == 0 { left } else { right + bottom })
  } else if kind == "rates" {
    let is-wordy = rows.any(row => length(row.cells.at(2, default: ())) > 26)
    tabulated(
      rows,
      (auto, 1fr, if is-wordy { 1.9in } else { auto }, auto),
      align: (left, left, right, left, right),
      inset: between,
      stroke: (x, y) => (bottom: if y == 0 { rule } else { 0.25pt + luma(190) }),
    )
  } else {
    let need(row, x) = length(row.cells.at(x, default: ())) + if x == 0 { 4 * row.indent + length(row.label) } else { 0 }
    let wide = range(count).map(x => calc.max(0, ..rows.filter(row => row.cells.len() > 1).map(row => need(row, x))))
    let is-crowded = wide.sum() + 4 * count > 85
    let widths = if is-crowded { wide.map(each => (calc.min(each, 45) + 7) * 1fr) } else { (auto,) * (count - 1) + (1fr,) }
    tabulated(rows, widths, inset: (y: 0.3em, left: 0pt, right: if is-crowded { 0.8em } else { 1.6em }))
  }
}

#let body(sheet) = sheet.blocks.map(printed).join()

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
  if sheet.officer != "" [\ Issued by: #sheet.officer]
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
