// Each figure on a page of its own size, to be saved as a picture.
#let given = json(bytes(sys.inputs.content))
#set text(font: ("Noto Sans", "Noto Sans CJK JP"))
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#for drawing in given.drawings {
  page(context {
    let whole = image(bytes(drawing), format: "svg")
    let is-too-tall = measure(whole).height > given.tallest * 1pt
    if is-too-tall { image(bytes(drawing), format: "svg", height: given.tallest * 1pt) } else { whole }
  })
}
