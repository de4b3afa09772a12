import { Window } from 'happy-dom'

const numbersIn = (text) => text.match(/-?[\d.]+/g).map(Number)

function boxOf(rect) {
  const [x, y, width, height] = ['x', 'y', 'width', 'height'].map((name) => Number(rect.getAttribute(name)))
  return { left: x, top: y, right: x + width, bottom: y + height }
}

function textBoxOf(text) {
  const [x, y, width, size] = ['x', 'y', 'textLength', 'font-size'].map((name) => Number(text.getAttribute(name)))
  return { name: text.textContent, left: x, top: y - 0.8 * size, right: x + width, bottom: y + 0.22 * size }
}

function runsOf(arrow) {
  const route = numbersIn(arrow.querySelector('path').getAttribute('d'))
  const coordinates = [...route, ...numbersIn(arrow.querySelector('polygon').getAttribute('points')).slice(0, 2)]
  const points = coordinates.flatMap((x, index) => (index % 2 ? [] : [{ x, y: coordinates[index + 1] }]))
  const runs = points.slice(1).map((to, index) => {
    const from = points[index]
    const [left, right] = [Math.min(from.x, to.x), Math.max(from.x, to.x)]
    return { left, right, top: Math.min(from.y, to.y), bottom: Math.max(from.y, to.y) }
  })
  return { runs, start: points[0], tip: points.at(-1) }
}

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
const contains = (a, b) => a.left <= b.left && a.right >= b.right && a.top <= b.top && a.bottom >= b.bottom
const pairsOf = (items) => items.flatMap((a, index) => items.slice(index + 1).map((b) => [a, b]))

function isOnBorder(box, { x, y }) {
  const isInside = contains(box, { left: x, right: x, top: y, bottom: y })
  const isOffTheCorners = Math.min(x - box.left, box.right - x) >= Math.min(8, (box.right - box.left) / 2 - 1)
  return isInside && isOffTheCorners && [box.top, box.bottom].includes(y)
}

function shareALine(a, b) {
  const along = (from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from])
  const [across, down] = [along('left', 'right'), along('top', 'bottom')]
  const isFlat = [a, b].every((run) => run.top === run.bottom)
  const isUpright = [a, b].every((run) => run.left === run.right)
  return (isFlat && across > 3 && down > -3) || (isUpright && down > 3 && across > -3)
}

export const parseSvg = (svg) => new new Window().DOMParser().parseFromString(svg, 'image/svg+xml').documentElement

/** Everything that would make the picture of `chart` misleading or hard to read, judged from the SVG alone. */
export function faultsIn(svg, chart) {
  const root = parseSvg(svg)
  const all = (selector) => [...root.querySelectorAll(selector)]
  const read = (group) => ({
    ...boxOf(group.querySelector('rect')),
    id: group.getAttribute('data-state'),
    key: group.getAttribute('data-transitions'),
    name: group.getAttribute('data-state') ?? group.querySelector('text')?.textContent ?? 'a start dot',
    texts: [...group.querySelectorAll('text')].map(textBoxOf),
  })
  const [shapes, labels] = [all('.state, .marker').map(read), all('.label').map(read)]
  const arrows = all('.arrow').map((arrow) => ({ key: arrow.getAttribute('data-transitions'), ...runsOf(arrow) }))
  const texts = [...shapes, ...labels].flatMap((box) => box.texts)
  const parentOf = (id) => chart.states.find((state) => state.id === id)?.parent
  const isWithin = (id, outer) => id !== undefined && (id === outer || isWithin(parentOf(id), outer))
  const isParent = ({ id }) => id && chart.states.some((state) => state.parent === id)
  const shapeOf = (id) => shapes.find((shape) => shape.id === id)
  const [, , right, bottom] = numbersIn(root.getAttribute('viewBox'))
  const faults = []
  const report = (isFault, text) => isFault && faults.push(text)

  for (const box of [...shapes, ...labels]) {
    report(!contains({ left: 0, top: 0, right, bottom }, box), `${box.name} leaves the picture`)
    for (const text of box.texts) report(!contains(box, text), `"${text.name}" is clipped by its box`)
  }
  for (const { id, parent } of chart.states) {
    report(!shapeOf(id) || (parent && !contains(shapeOf(parent), shapeOf(id))), `${id} is not inside its parent`)
  }
  for (const [outer, inner] of pairsOf([...shapes, ...labels])) {
    const mayHold = isParent(outer) && (!inner.id || isWithin(inner.id, outer.id))
    const isHeld = mayHold && contains(outer, inner) && !outer.texts.some((text) => overlap(text, inner))
    report(overlap(outer, inner) && !isHeld, `${outer.name} overlaps ${inner.name}`)
  }
  for (const [a, b] of pairsOf(texts)) report(overlap(a, b), `"${a.name}" overlaps "${b.name}"`)
  for (const [a, b] of pairsOf(arrows)) {
    const isShared = a.runs.some((run) => b.runs.some((other) => shareALine(run, other)))
    report(isShared, `arrows ${a.key} and ${b.key} run on top of each other`)
  }
  for (const { key, runs, start, tip } of arrows) {
    const crosses = (box) => runs.some((run) => overlap(run, box))
    const ends = shapes.filter((shape) => isOnBorder(shape, start) || isOnBorder(shape, tip))
    report(ends.length !== 2, `arrow ${key} has a loose end`)
    const slant = runs.some((run) => run.right - run.left > 1 && run.bottom - run.top > 1)
    report(slant, `arrow ${key} is not made of straight runs`)
    for (const shape of shapes) {
      const holdsAnEnd = ends.some((end) => end !== shape && contains(shape, end))
      report(crosses(shape) && !holdsAnEnd, `arrow ${key} runs through ${shape.name}`)
      report(shape.texts.some(crosses), `arrow ${key} runs through the heading of ${shape.name}`)
    }
    for (const label of labels) report(crosses(label) && label.key !== key, `arrow ${key} runs under ${label.name}`)
    report(key && !labels.some((label) => label.key === key && crosses(label)), `arrow ${key} misses its label`)
  }
  chart.transitions.forEach(({ source, targets }, index) => {
    report(!root.querySelector(`text[data-transitions="${index}"]`), `transition ${index} is not written anywhere`)
    const rows = all(`.state text[data-transitions="${index}"]`).filter(
      (row) => row.parentNode.getAttribute('data-state') === source,
    )
    const written = `${rows.map((row) => row.textContent).join(' ')} `
    const isWritten = (id) => written.includes(`→ ${chart.states.find((state) => state.id === id).name} `)
    for (const target of targets.filter((id) => !isWritten(id))) {
      const origins = isWithin(target, source)
        ? shapes.filter((shape) => shape.name === 'any state' && contains(shapeOf(source), shape))
        : [shapeOf(source)]
      const isDrawn = arrows.some(
        ({ key, start, tip }) =>
          key?.split(' ').includes(String(index)) &&
          origins.some((origin) => isOnBorder(origin, start)) &&
          isOnBorder(shapeOf(target), tip),
      )
      report(!isDrawn, `neither an arrow nor a row leads from ${source} to ${target}`)
    }
  })
  return faults
}
