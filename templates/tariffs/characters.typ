// Reports the characters that no font has. Each of those is drawn as the same empty box.
#set text(top-edge: "bounds", bottom-edge: "bounds")
#context {
  let lacking = measure("\u{10fffd}")
  for character in json("data.json").characters {
    if measure(character) == lacking [#metadata(character)<lacking>]
  }
}
