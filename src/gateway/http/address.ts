import { BlockList, isIP, SocketAddress } from 'node:net'
import { badMounting, badRequest } from '../refusal.ts'
import type { Peer } from '../types.ts'

/** The peer on a Unix socket. It is a proxy on this machine, and has no address of its own. */
export const UNIX_PEER = 'unix'

const familyOf = (ip: string): 'ipv4' | 'ipv6' => (ip.includes(':') ? 'ipv6' : 'ipv4')

/** One spelling for each address. A socket that listens on both families reports IPv4 peers as `::ffff:a.b.c.d`. */
function canonical(text: string): string | undefined {
  if (isIP(text) !== 6) return isIP(text) ? text : undefined
  return new SocketAddress({ address: text.replace(/%.*/, ''), family: 'ipv6' }).address.replace(/^::ffff:(?=.*\.)/, '')
}

function parseRange(text: string): { ip: string; bits: number } | undefined {
  const [, address = '', given] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? []
  const ip = canonical(address)
  if (!ip) return undefined
  const allBits = familyOf(ip) === 'ipv4' ? 32 : 128
  const bits = Number(given ?? allBits)
  return bits <= allBits ? { ip, bits } : undefined
}

export const isProxyRange = (text: string): boolean => !!parseRange(text)

export function proxyMatcher(ranges: readonly string[]): (ip: string) => boolean {
  const list = new BlockList()
  for (const { ip, bits } of ranges.flatMap((range) => parseRange(range) ?? [])) list.addSubnet(ip, bits, familyOf(ip))
  return (ip) => ranges.length > 0 && list.check(ip, familyOf(ip))
}

const toPort = (text: unknown): number | undefined =>
  /^[1-9]\d{0,4}$/.test(String(text)) && Number(text) < 65_536 ? Number(text) : undefined

/** Some load balancers add the port: `1.2.3.4:5678` or `[2001:db8::1]:5678`. */
function parseHop(text: string): Peer {
  const [, address = text, port] = /^\[(.+)\](?::(\d+))?$/.exec(text) ?? /^([\d.]+):(\d+)$/.exec(text) ?? []
  const ip = canonical(address)
  if (!ip) throw badRequest('X-Forwarded-For holds something that is no IP address. Check the proxy.')
  return { ip, port: toPort(port) }
}

/**
 * The device's own address. Each proxy appends its caller to `X-Forwarded-For`, so the list is read from the end, and
 * only for as long as the one who wrote the entry is trusted.
 */
export function addressOf(headers: Headers, peer: Peer | undefined, isTrustedProxy: (ip: string) => boolean): Peer {
  const ip = peer?.ip === UNIX_PEER ? UNIX_PEER : canonical(String(peer?.ip))
  if (!ip) {
    throw badMounting("The server must call fetch with the socket's { ip, port }, or { ip: 'unix' } on a Unix socket.")
  }
  const hops = (headers.get('x-forwarded-for') ?? '').split(',').filter((hop) => hop.trim())
  if (ip === UNIX_PEER && !hops.length) throw badMounting('A proxy on a Unix socket must send X-Forwarded-For.')
  let caller: Peer = { ip, port: toPort(peer?.port) }
  for (const hop of hops.reverse()) {
    if (caller.ip !== UNIX_PEER && !isTrustedProxy(caller.ip)) break
    const forwarded = parseHop(hop.trim())
    caller = { ip: forwarded.ip, port: forwarded.port ?? toPort(headers.get('x-real-port')) }
  }
  return caller
}

/** A household has a whole /64 of IPv6 addresses to choose from. */
export function networkOf(ip: string): string {
  if (familyOf(ip) === 'ipv4') return ip
  const [head = [], tail = []] = ip.split('::').map((half) => half.split(':').filter(Boolean))
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => '0')
  return [...head, ...zeros, ...tail].slice(0, 4).join(':')
}
