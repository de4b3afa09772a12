import { unescapeEntities } from '../../../adapters/tokens/xml.ts'

const MAX_REDIRECTS = 10

/** Where the viewer's browser has come to rest. */
export interface Page {
  /** The app's redirect URL, once the browser has left the sandbox. */
  url: string
  title?: string
  /** Sends the page's form, with its hidden fields and these. */
  submit(fields?: Record<string, string>): Promise<Page>
}

export type Visit = { method: string; path: string; status: number; title?: string }

/** Enough of a browser for the sandbox's pages: it follows redirects within one origin, and fills in forms. */
export function createBrowser(origin: string, onVisit: (visit: Visit) => void): (url: string) => Promise<Page> {
  function pageAt(url: URL, html: string): Page {
    const find = (pattern: RegExp): string | undefined => {
      const text = pattern.exec(html)?.[1]
      return text && unescapeEntities(text)
    }
    return {
      url: url.href,
      title: find(/<title>([^<]*)/),
      async submit(fields = {}) {
        const action = find(/<form [^>]*action="([^"]*)"/)
        const absent = Object.keys(fields).find((name) => !html.includes(`name="${name}"`))
        if (!action || absent) throw new Error(`The page ${url.pathname} has no ${absent ?? 'form'} to fill in.`)
        const form = new URLSearchParams(fields)
        for (const [, name, value] of html.matchAll(/type="hidden" name="([^"]*)" value="([^"]*)"/g)) {
          form.set(name!, unescapeEntities(value!))
        }
        return visit(new URL(action, url), form)
      },
    }
  }

  async function visit(url: URL, form?: URLSearchParams, redirects = 0): Promise<Page> {
    // This is where an app's web view would catch the redirect URL.
    if (url.origin !== origin) return pageAt(url, '')
    if (redirects > MAX_REDIRECTS) throw new Error(`The page ${url.pathname} redirects without end.`)
    const method = form ? 'POST' : 'GET'
    const response = await fetch(url, { method, body: form, redirect: 'manual' })
    const page = pageAt(url, await response.text())
    onVisit({ method, path: url.pathname, status: response.status, title: page.title })
    const location = response.headers.get('location')
    return location ? visit(new URL(location, url), undefined, redirects + 1) : page
  }

  return (url) => visit(new URL(url))
}
