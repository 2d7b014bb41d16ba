{%- if page.standalone -%}
{%- if page.bare || width.is_infinite() -%}
#set page(width: auto, height: auto, margin: 4pt)
{% else if width > 540.0 -%}
#set page(width: {{ "{:.0}"|format(width + 72.0) }}pt, margin: (x: 36pt, y: 1in))
{% else if page.width == Width::A4 -%}
#set page(paper: "a4", margin: 1in)
{% else -%}
#set page(paper: "us-letter", margin: (x: {{ "{:.1}"|format((612.0 - width) / 2.0) }}pt, y: 1in))
{% endif -%}
{% endif -%}
#{% if page.bare %}box{% endif %}[
#set text(size: {{ size }}pt)
#set math.equation(numbering: none)
#show math.equation.where(block: true): set block(spacing: 2em, breakable: true)
// The fonts of keywords, variables, helper functions and strings, and of the names of rules.
#let kw(it) = math.sans(math.upright(it))
#let id(it) = math.italic(it)
#let fn(it) = math.upright(it)
#let lit(it) = math.mono(math.upright(it))
#let rule-name(it) = text(7pt, font: "New Computer Modern", {% if small_capitals %}smallcaps(it){% else %}it{% endif %})
// A step is its premises, then its conclusion. An array of premises is one of several rows.
#let dv-rule(name: none, label: none, ..parts) = (name: name, label: label, parts: parts.pos(), bar: 0.4pt)
// A part that is drawn elsewhere: its name, then its conclusion.
#let dv-part(..parts) = (..dv-rule(..parts), bar: 0pt)
#let dv-tree(tree) = context {
  // Typst nests boxes only so deep, so a shape is a list of marks, each placed from its bottom left.
  let solid(body) = {
    let (width, height) = measure(body)
    let marks = ((x: 0pt, y: 0pt, body: box(width: width + 0.01pt, height: height, body)),)
    (marks: marks, width: width, height: height, left: 0pt, right: width)
  }
  let nothing = (marks: (), width: 0pt, height: 0pt, left: 0pt, right: 0pt)
  let put(base, it, x, y) = (
    ..base,
    marks: base.marks + it.marks.map(mark => (..mark, x: mark.x + x, y: mark.y + y)),
    width: calc.max(base.width, x + it.width),
    height: calc.max(base.height, y + it.height),
  )
  let beside(all) = all.reduce((row, it) => {
    let x = row.width + text.size
    (..put(row, it, x, 0pt), right: x + it.right)
  })
  let stacked(rows) = {
    let width = calc.max(..rows.map(it => it.width))
    rows.rev().fold((..nothing, right: width), (all, it) => put(all, it, (width - it.width) / 2, all.height))
  }
  let draw(it) = {
    if type(it) == array { return beside(it.map(draw)) }
    if type(it) != dictionary { return solid(box(inset: (top: 0.35em, bottom: 0.45em), it)) }
    let parts = ()
    for part in it.parts { parts.push(draw(part)) }
    let below = parts.pop()
    let above = if parts == () { nothing } else if type(it.parts.first()) == array { stacked(parts) } else { beside(parts) }
    let rows = (if it.name != none { rule-name(it.name) }, if it.label != none { text(7pt, it.label) })
    let label = solid(stack(spacing: 2.5pt, ..rows.filter(it => it != none)))
    let length = calc.max(above.right - above.left, below.width) + 2pt
    let shift = calc.max(0pt, (length - above.left - above.right) / 2)
    let start = shift + (above.left + above.right - length) / 2
    let left = start + (length - below.width) / 2
    let all = put((..nothing, left: left, right: left + below.width), below, left, 0pt)
    all = put(all, solid(line(length: length, stroke: it.bar)), start, below.height)
    all = put(all, label, start + length + 3pt, below.height - label.height / 2)
    put(all, above, shift, below.height)
  }
  let (marks, width, height) = draw(tree)
  box(width: width, height: height, baseline: 50% - 0.25em, for (x, y, body) in marks {
    place(bottom + left, dx: x, dy: -y, body)
  })
}
{% for block in blocks %}
{{ block }}
{% endfor -%}
]
