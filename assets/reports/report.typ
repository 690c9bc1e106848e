// Typesets the blocks of app/components/printing/blocks.py. Every text arrives as a string, never as markup.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, brand) = (rgb("#1c2b2d"), rgb("#526366"), rgb("#0b6e69"))
#let (rule, ground) = (rgb("#dde5e5"), rgb("#f4f7f7"))
#let tones = (
  info: (rgb("#eaf6f5"), brand),
  warning: (rgb("#fff5dc"), rgb("#b97f00")),
  problem: (rgb("#fdeceb"), rgb("#b3261e")),
)

#set document(title: report.title + " · " + report.subtitle, author: report.author)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: report.language)
#set par(leading: 0.55em, spacing: 0.8em)
#set page(
  paper: "us-letter",
  margin: (x: 1.795cm, top: 1.6cm, bottom: 1.9cm),
  footer: context text(8.5pt, muted, grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    report.footer,
    counter(page).display("1 / 1", both: true),
  )),
)
#show regex("−\\S+"): box // a minus sign must not be left on the line above
#show heading: set text(12.5pt, brand)
#show heading.where(level: 2): set text(11pt, ink)
#show heading: set block(above: 1.15em, below: 0.6em)

#let aside(small, body) = if small { text(9pt, muted, body) } else { body }

// Labels, values and details each have a row, so the values line up whatever wraps.
#let key-figures(figures) = grid(
  columns: (1fr,) * figures.len(),
  column-gutter: 5pt,
  inset: (x, y) => (x: 7pt, top: if y == 0 { 7pt } else { 5pt }, bottom: if y == 2 { 7pt } else { 0pt }),
  fill: ground,
  ..figures.map(figure => text(9pt, muted, figure.at(0))),
  ..figures.map(figure => text(15pt, weight: "bold", figure.at(1))),
  ..figures.map(figure => text(8.5pt, muted, figure.at(2))),
)

// Room for its figures, and for a share of its heading: 0.62 sets that on two lines, and 0.4 on three.
#let column-width(item, x, share) = {
  let title = item.head.at(x)
  let width(words) = measure(text(weight: "bold", words)).width
  let cells = item.body.map(row => measure(row.at(x)).width)
  calc.max(share * width(title), ..title.split(" ").map(width), ..cells) + 13pt
}

#let figures-table(item) = {
  set text(9pt, number-width: "tabular")
  show table.cell.where(y: 0): set text(muted, weight: "bold")
  layout(room => {
    let widths = range(item.head.len()).map(x => column-width(item, x, 0.62))
    // Where figures crowd the names out, one more line of heading saves a line in many rows.
    let figures = widths.slice(calc.min(item.text_columns, widths.len())).sum(default: 0pt)
    if widths.sum() > room.width and figures > room.width / 2 {
      widths = range(item.head.len()).map(x => column-width(item, x, 0.4))
    }
    let wraps = range(item.head.len()).map(x => x < item.text_columns and widths.at(x) > 2.5cm)
    table(
      // Spare room is shared out; where there is none, long text wraps and figures never do.
      columns: if widths.sum() <= room.width or not wraps.contains(true) {
        widths.map(width => width / 1pt * 1fr)
      } else {
        widths.zip(wraps).map(((width, wrap)) => if wrap { calc.sqrt(width / 1pt) * 1fr } else { width })
      },
      align: (x, y) => (if x < item.text_columns { left } else { right }) + (if y == 0 { bottom } else { top }),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt + muted } else { 0.4pt + rule }),
      inset: (x: 5pt, y: 3.5pt),
      table.header(..item.head),
      ..item.body.flatten(),
    )
  })
}

#let draw(blocks) = for item in blocks {
  if item.kind == "heading" {
    heading(item.text)
  } else if item.kind == "subheading" {
    heading(level: 2, item.text)
  } else if item.kind == "paragraph" {
    block(aside(item.small, item.text))
  } else if item.kind == "callout" {
    let (fill, edge) = tones.at(item.tone)
    let (inset, size) = if item.small { (6pt, 9.5pt) } else { (9pt, 11.5pt) }
    block(width: 100%, inset: inset, fill: fill, stroke: (left: 3pt + edge), text(size, item.text))
  } else if item.kind == "link" {
    block(link(item.url, underline(text(brand, item.text))))
  } else if item.kind == "bullets" {
    aside(item.small, list(..item.items))
  } else if item.kind == "key_figures" {
    block(breakable: false, key-figures(item.figures))
  } else if item.kind == "table" {
    figures-table(item)
  } else if item.kind == "picture" {
    align(center, image(bytes(item.svg), format: "svg", alt: item.description))
  } else if item.kind == "together" {
    block(breakable: false, width: 100%, above: 1.4em, draw(item.blocks))
  } else {
    panic("unknown block", item.kind)
  }
}

#let letterhead = {
  let logo = report.logo
  if logo != none {
    (image(bytes(logo.svg), format: "svg", width: logo.width * 1cm, alt: logo.description),)
  }
  if report.name != "" { (text(13pt, weight: "bold", report.name),) }
}

#if letterhead != none {
  block(below: 1.5em, grid(columns: letterhead.len(), column-gutter: 0.4cm, align: horizon, ..letterhead))
}
#text(20pt, weight: "bold", report.title)
#block(above: 0.8em, text(12pt, muted, report.subtitle))
#line(length: 100%, stroke: 1.2pt + brand)
#draw(report.blocks)
