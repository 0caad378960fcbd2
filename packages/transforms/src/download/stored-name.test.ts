import fc from 'fast-check';
import { expect, it } from 'vitest';
import { storedName } from './stored-name.ts';

const nameOf = (path) => storedName(new URL(`http://shop.invalid/${path}`), '0f');

it.each([
  ['img/Café%20Noir.JPG?w=1', 'cafe-noir-0f.jpg'],
  ['..%2F..%2Fa.png', 'a-0f.png'],
  ['image.php?id=3', 'image-0f'],
  ['a.php.png', 'a-php-0f.png'],
  ['', 'file-0f'],
])('names %s safely', (path, name) => {
  expect(nameOf(path)).toBe(name);
});

it('gives a short, plain name for any address', () => {
  const property = fc.property(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), (path) =>
    /^[a-z\d][a-z\d-]{0,60}-0f(\.[a-z\d]{1,8})?$/.test(nameOf(path)),
  );
  fc.assert(property, { seed: 5 });
});
