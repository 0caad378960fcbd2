/** IPv4 ranges that are not reachable on the internet, after IANA's special-purpose registry. */
const SPECIAL_V4 = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.0.2.0/24',
  '192.88.99.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '198.51.100.0/24',
  '203.0.113.0/24',
  '224.0.0.0/3',
  // Azure's platform address, which looks public and is not.
  '168.63.129.16/32',
];
/** Protocol assignments (Teredo among them) and documentation, inside the global range. */
const SPECIAL_V6 = ['2001::/23', '2001:db8::/32', '3fff::/20'];
const GLOBAL_V6 = '2000::/3';
/** Ranges whose addresses stand for an IPv4 address, and how far from the right it is: mapped, NAT64 and 6to4. */
const WRAPPED_V4: readonly [string, bigint][] = [
  ['::ffff:0:0/96', 0n],
  ['64:ff9b::/96', 0n],
  ['2002::/16', 80n],
];

function v4Bits(address: string): bigint | undefined {
  const parts = address.split('.');
  if (parts.length !== 4 || !parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256))
    return undefined;
  return parts.reduce((bits, part) => (bits << 8n) | BigInt(part), 0n);
}

function v6Bits(address: string): bigint | undefined {
  if (!/^[\da-f:.]+$/i.test(address) || !URL.canParse(`http://[${address}]`)) return undefined;
  const halves = new URL(`http://[${address}]`).hostname.slice(1, -1).split('::');
  const [left, right = []] = halves.map((half) => half.split(':').filter(Boolean));
  const groups = [...left, ...Array(8 - left.length - right.length).fill('0'), ...right];
  return BigInt(`0x${groups.map((group) => group.padStart(4, '0')).join('')}`);
}

function inRange(bits: bigint, range: string): boolean {
  const [start, length] = range.split('/');
  const v4 = v4Bits(start);
  const rest = BigInt((v4 === undefined ? 128 : 32) - Number(length));
  return bits >> rest === (v4 ?? (v6Bits(start) as bigint)) >> rest;
}

const isPublicV4 = (bits: bigint): boolean => !SPECIAL_V4.some((range) => inRange(bits, range));

/** Whether an IP address is an ordinary one on the internet. Text that is not plainly an address is not. */
export function isPublicAddress(address: string): boolean {
  const v4 = v4Bits(address);
  if (v4 !== undefined) return isPublicV4(v4);
  const bits = v6Bits(address);
  if (bits === undefined) return false;
  const wrapper = WRAPPED_V4.find(([range]) => inRange(bits, range));
  if (wrapper) return isPublicV4((bits >> wrapper[1]) & 0xffff_ffffn);
  return inRange(bits, GLOBAL_V6) && !SPECIAL_V6.some((range) => inRange(bits, range));
}
