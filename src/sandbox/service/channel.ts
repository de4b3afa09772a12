import { XMLParser } from 'fast-xml-parser'

/** The channel that a resource belongs to: the title of an MRSS document's channel, or else the resource itself. */
export function channelOf(resource: string): string {
  if (!resource.includes('<rss')) return resource
  try {
    const title: unknown = new XMLParser({ parseTagValue: false }).parse(resource).rss?.channel?.title
    return typeof title === 'string' ? title : resource
  } catch {
    // A resource is any text, so one that only looks like XML is no error.
    return resource
  }
}
