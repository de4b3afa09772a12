/** One line of the results. */
export interface Row {
  figure: string
  measured: string
  baseline: string
  ratio?: string
}

const digits = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 })

export const times = (ratio) => `${digits(ratio)}×`

export const bytes = (count) => {
  const size = Math.abs(count)
  if (size < 1e3) return `${Math.round(count)} B`
  return size < 1e6 ? `${digits(count / 1e3)} KB` : `${digits(count / 1e6)} MB`
}

export const duration = (ms) => {
  if (ms < 1e-3) return `${digits(ms * 1e6)} ns`
  return ms < 1 ? `${digits(ms * 1e3)} µs` : `${digits(ms)} ms`
}

export const exactBytes = (count) => `${count.toLocaleString('en')} B`

/** The cells that set a measured value beside its baseline. `show` gives their unit. */
export const compared = (show, [measured, baseline], baselineName?: string) => ({
  measured: show(measured),
  baseline: baselineName ? `${show(baseline)}, ${baselineName}` : show(baseline),
  ratio: times(measured / baseline),
})

/** Markdown, as docs/internals/performance.md has it. */
export function markdownTable(headings: string[], cells: string[][]) {
  const widths = headings.map((heading, column) => Math.max(heading.length, ...cells.map((row) => row[column].length)))
  return [headings, widths.map((width) => '-'.repeat(width)), ...cells]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
    .join('\n')
}

export function renderTable(headings: string[], rows: Row[]) {
  const cells = rows.map((row) => [row.figure, row.measured, row.baseline, row.ratio ?? ''])
  return markdownTable(headings, cells)
}
