"""The sheet editor: a `SheetForm`, shown by including `tariffs/editor.html` inside a multipart form."""
