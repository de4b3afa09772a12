/** Node 20's `URL.canParse` refuses a host with an accent once V8 has optimised its caller. */
export function isUrl(text: string): boolean {
  try {
    return !!new URL(text)
  } catch {
    return false
  }
}
