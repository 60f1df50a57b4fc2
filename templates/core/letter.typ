// A business letter. The fields are those of `accesstariff.core.letters.Letter`.
#let letter = json("data.json")
#let muted = luma(90)
#let lines(text) = text.split("\n").map(line => line.trim()).filter(line => line != "").join(linebreak())

#set document(title: letter.subject, author: letter.sender)
#set text(size: 11pt, lang: "en", region: "us")
#set par(spacing: 1.15em)
#set page(paper: "us-letter", margin: 1in, footer: context {
  if counter(page).final().first() > 1 {
    align(center, text(9pt, muted, counter(page).display("1 of 1", both: true)))
  }
})

#text(16pt, weight: "bold", letter.sender)
#block(above: 0.8em, text(9.5pt, muted, lines(letter.sender_address)))
#line(length: 100%, stroke: 0.5pt + muted)
#v(0.8em)

#letter.dated

#if letter.delivery != "" { par(text(9.5pt, weight: "bold", upper(letter.delivery))) }

#par(lines(letter.recipient + "\n" + letter.recipient_address))
#v(0.8em)

#par(strong(letter.subject))

#if letter.facts.len() > 0 {
  grid(
    columns: 2, column-gutter: 1.5em, row-gutter: 0.65em,
    ..letter.facts.map(((label, value)) => (text(muted, label), value)).flatten(),
  )
  v(0.4em)
}

#for paragraph in letter.paragraphs { par(lines(paragraph)) }

#if letter.table.len() > 0 {
  let (header, ..rows) = letter.table
  set text(9.5pt)
  // Amounts line up on the right. A row with nothing between its ends is a heading or a total.
  let has-amounts = rows.any(row => "$" in row.last())
  let stands-out(row) = row.len() > 2 and row.slice(1, -1).all(cell => cell == "")
  table(
    align: (x, _) => if has-amounts and x == header.len() - 1 { right } else { left },
    columns: (1fr,) + (auto,) * (header.len() - 1),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { 0.3pt + luma(200) }),
    table.header(..header.map(strong)),
    ..rows.map(row => if stands-out(row) { row.map(strong) } else { row }).flatten(),
  )
}

#block(breakable: false, above: 1.8em)[
  Sincerely,
  #v(2.2em)
  #lines(letter.signed + "\n" + letter.sender)
]
