/** What XML 1.0 cannot hold, even escaped: most control characters, and half a surrogate pair. */
export const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu
