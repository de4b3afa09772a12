/** What a terminal acts on instead of showing: controls, line breaks and changes of writing direction. */
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu
const ERASE_LINE = '\r\x1b[K'
const STYLES = { bold: 1, dim: 2, green: 32, cyan: 36 }

export interface Stream {
  write(text: string): unknown
  isTTY?: boolean
  columns?: number
}

/** Where output goes, and the variables that say what it can show. */
export interface Terminal {
  env: Record<string, string | undefined>
  stdout: Stream
  stderr: Stream
}

export type Style = keyof typeof STYLES
export type Line = string | { text: string; style?: Style }

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** One line that a terminal can only show. To drop a control instead would make two different resources look alike. */
const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (character) => (/\s/.test(character) ? ' ' : escaped(character)))

const toJsonLine = (data: object): string => JSON.stringify(data).replace(UNPRINTABLE, escaped)

export interface Output {
  readonly isJson: boolean
  /** Whether a person is reading standard output. */
  readonly isInteractive: boolean
  /** To standard output: `data` as one line with `--json`, and `lines` without. */
  report(data: object, ...lines: Line[]): void
  /** To standard error. */
  note(line: string): void
  /** Rewrites the last line of a terminal. The next output, or empty text, erases it. */
  showProgress(text: string): void
}

export function createOutput({ stdout, stderr, env }: Terminal, isJson: boolean): Output {
  const isInteractive = !isJson && !!stdout.isTTY && env.TERM !== 'dumb'
  let showsProgress = false

  function render(line: Line): string {
    const { text, style } = typeof line === 'string' ? { text: line, style: undefined } : line
    return style && isInteractive && !env.NO_COLOR ? `\x1b[${STYLES[style]}m${printable(text)}\x1b[0m` : printable(text)
  }

  function showProgress(text: string): void {
    if (!isInteractive || (!text && !showsProgress)) return
    // A line that wrapped could not be erased.
    stdout.write(ERASE_LINE + printable(text).slice(0, (stdout.columns || 80) - 1))
    showsProgress = !!text
  }

  return {
    isJson,
    isInteractive,
    showProgress,
    report(data, ...lines) {
      showProgress('')
      for (const line of isJson ? [toJsonLine(data)] : lines.map(render)) stdout.write(`${line}\n`)
    },
    note(line) {
      showProgress('')
      stderr.write(`${printable(line)}\n`)
    },
  }
}
