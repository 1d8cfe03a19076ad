// Every report. Strings from `data` are only ever shown, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let (navy, grey, amber) = (rgb("#1f3a56"), rgb("#555e68"), rgb("#8a5a00"))
#let hairline = 0.4pt + rgb("#c5cad0")
#let page-width = 170mm
#let longest-word = 24

#set document(title: data.title, author: data.author, description: data.subtitle)
#set text(
  font: ("Libertinus Serif", "Noto Serif Armenian", "Noto Serif Georgian"),
  size: 10pt, lang: "en", hyphenate: false, ligatures: false, number-width: "tabular",
)
// A line may break between boxes, and no character is added to the text.
#show regex("\\S{" + str(longest-word + 1) + ",}"): it => it.text.clusters().map(box).join()
#show "mg/km": box
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 20mm, bottom: 26mm),
  footer: context {
    set text(8pt, grey)
    grid(
      columns: (1fr, auto), inset: (top: 4pt), stroke: (top: hairline),
      data.footer, h(8mm) + [Page #counter(page).display() of #counter(page).final().first()],
    )
  },
)
#show heading: set text(navy)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(13pt)
#show heading.where(level: 2): set text(11pt)

#let cell(it) = if it.ink == none { it.text } else { text(rgb(it.ink), strong(it.text)) }

#let warning(words) = block(
  width: 100%, inset: 6pt, fill: amber.lighten(90%), stroke: (left: 2pt + amber), words,
)

#let facts(it) = table(
  columns: (48mm, 1fr), stroke: (x: none, top: none, bottom: hairline), inset: (x: 3pt, y: 3.5pt),
  ..it.rows.map(((name, value)) => (text(grey, name), cell(value))).flatten(),
)

#let verdict(it) = {
  let ink = rgb(it.outcome.ink)
  block(
    width: 100%, inset: 6pt, below: 3pt, sticky: true,
    fill: ink.lighten(91%), stroke: (left: 2pt + ink),
    text(11pt, grid(columns: (1fr, auto), gutter: 6mm, strong(it.title), cell(it.outcome))),
  )
  grid(
    columns: (5fr, 2fr), inset: (x: 6pt, y: 3.5pt), stroke: (bottom: hairline),
    ..it.reasons
      .map(((texts, clause)) => (texts.join(linebreak()), text(9pt, grey, clause)))
      .flatten(),
  )
  if it.unconfirmed != "" { block(above: 4pt, warning(text(9pt, it.unconfirmed))) }
}

// The least width that a column needs for its words, and the width at which nothing wraps.
#let measured(column, size) = {
  let texts = column.cells.map(it => it.text).dedup()
  let widest(texts, weight) = calc.max(
    0pt, ..texts.map(it => measure(text(size, weight: weight, it)).width),
  )
  let words(texts) = texts.map(it => it.split(regex("[ \\n]"))).flatten().dedup().map(word => {
    let letters = word.clusters()
    if letters.len() > longest-word { letters.slice(0, 12).join() } else { word }
  })
  let weight = if column.cells.any(it => it.ink != none) { "bold" } else { "regular" }
  let least = calc.max(widest(words(texts), weight), widest(words((column.title,)), "bold"))
  let most = calc.max(least, calc.min(widest(texts, weight), page-width))
  column + (least: least + 6.5pt, most: most + 6.5pt)
}

#let total(columns, key) = columns.map(it => it.at(key)).sum()

// Columns that do not fit go on in a further table, which repeats the first column.
#let bands(columns) = {
  let result = ((columns.first(),),)
  for column in columns.slice(1) {
    if result.last().len() > 1 and total(result.last(), "least") + column.least > page-width {
      result.push((columns.first(),))
    }
    result.last().push(column)
  }
  result
}

// Short columns get their full width first, and the long ones share the rest.
#let widths(columns) = {
  let result = columns.map(it => it.least)
  let spare = calc.max(page-width - result.sum(), 0pt)
  let order = columns.enumerate().sorted(key: ((_, it)) => it.most - it.least)
  for (done, (place, it)) in order.enumerate() {
    let share = calc.min(it.most - it.least, spare / (order.len() - done))
    result.at(place) += share
    spare -= share
  }
  result.map(it => it + spare / result.len())
}

#let listing(it) = context {
  let (size, columns) = (none, ())
  for smaller in (9pt, 8pt, 7pt) {
    (size, columns) = (smaller, it.columns.map(column => measured(column, smaller)))
    if total(columns, "least") * 1.1 <= page-width { break }
  }
  for (part, band) in bands(columns).enumerate() {
    let title = it.title + if part > 0 { " (further columns)" }
    if title != "" { block(sticky: true, above: 1.3em, below: 0.6em, strong(title)) }
    set text(size)
    table(
      columns: widths(band), inset: 3pt, stroke: hairline,
      align: (x, _) => if band.at(x).numeric { right } else { left },
      fill: (_, y) => if y == 0 { navy.lighten(90%) },
      table.header(..band.map(column => strong(column.title))),
      ..range(band.first().cells.len())
        .map(row => band.map(column => {
          let value = column.cells.at(row)
          table.cell(breakable: value.text.len() > 200, cell(value))
        }))
        .flatten(),
    )
    if band.first().cells == () { block(above: 4pt, text(grey)[None.]) }
  }
}

#let signature(it) = block(breakable: false, above: 20mm, grid(
  columns: (2fr, 3fr), column-gutter: 12mm, inset: (top: 4pt), stroke: (top: 0.6pt),
  [Place and date], [Signature: #it.name \ #text(grey, it.authority)],
))

#block(width: 100%, inset: (bottom: 8pt), stroke: (bottom: 1pt + navy), {
  block(below: 12pt, text(11pt, grey, data.authority))
  block(below: 10pt, text(19pt, navy, strong(data.title)))
  text(12pt, data.subtitle)
})

#let shown(it) = {
  if it.kind == "Heading" {
    heading(level: it.level, it.text)
  } else if it.kind == "Paragraph" {
    if it.warning { warning(it.text) } else { par(it.text) }
  } else if it.kind == "Facts" {
    facts(it)
  } else if it.kind == "Verdict" {
    verdict(it)
  } else if it.kind == "Table" {
    if it.columns != () { listing(it) }
  } else if it.kind == "Signature" {
    signature(it)
  } else {
    align(center, image(bytes(it.svg), format: "svg", width: it.width_mm * 1mm, alt: it.description))
  }
}

#let is-short(it) = if it.kind == "Table" and it.columns != () {
  let rows = it.columns.first().cells.len()
  rows <= 20 and it.columns.all(column => column.cells.all(x => x.text.len() * rows < 600))
} else { false }

#for (place, it) in data.blocks.enumerate() {
  if it.kind == "Heading" and it.new_page { pagebreak(weak: true) }
  // A short table is not split, and the signature does not stand on a page of its own.
  let signed = data.blocks.at(place + 1, default: (kind: none)).kind == "Signature"
  if is-short(it) { block(breakable: false, sticky: signed, above: 1.3em, shown(it)) } else { shown(it) }
}
