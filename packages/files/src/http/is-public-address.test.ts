import { expect, it } from 'vitest';
import { isPublicAddress } from './is-public-address.ts';

const words = (text) => text.trim().split(/\s+/);
const SPECIAL = words(`
  0.0.0.0 0.1.2.3 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.1 127.255.0.9 169.254.0.1 169.254.255.255
  172.16.0.0 172.31.255.255 192.0.0.8 192.0.2.1 192.168.1.1 198.19.0.1 203.0.113.5 224.0.0.1 240.0.0.1 255.255.255.255`);
const ORDINARY = words(
  '1.2.3.4 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255',
);

function spellingsOf(v4) {
  const hex = Buffer.from(v4.split('.').map(Number)).toString('hex').replace(/^..../, '$&:');
  return [v4, `::ffff:${v4}`, `0:0:0:0:0:FFFF:${hex}`, `64:ff9b::${hex}`, `2002:${hex}::1`];
}

it('tells special IPv4 ranges from their neighbours, however IPv6 wraps them', () => {
  expect(SPECIAL.flatMap(spellingsOf).filter(isPublicAddress)).toEqual([]);
  expect(ORDINARY.flatMap(spellingsOf).filter((address) => !isPublicAddress(address))).toEqual([]);
});

it('takes only global IPv6 addresses', () => {
  const special = words(
    ':: ::1 ::1.2.3.4 fc00::1 fd12::9 fe80::1 fe80::1%eth0 fec0::1 ff02::1 2001::1 2001:db8::1 64:ff9b:1::1',
  );
  expect(special.filter(isPublicAddress)).toEqual([]);
  expect(words('2001:200::1 2a00:1:2:3:4:5:6:7 2600::').map(isPublicAddress)).toEqual([true, true, true]);
});

it('takes nothing that is not plainly an address', () => {
  expect(
    ['', 'example.com', '0177.0.0.1', '1.2.3', '1.2.3.256', '2130706433', '2600:::1'].filter(isPublicAddress),
  ).toEqual([]);
});
