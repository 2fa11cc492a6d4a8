/** Puts the licences of the packages that are bundled into `dist` beside the bundle. */
import { readFileSync, writeFileSync } from 'node:fs';

const BUNDLED = ['mnemonist', 'obliterator'];
const notices = BUNDLED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE.txt`, 'utf8')}`);
writeFileSync('dist/NOTICES.txt', notices.join('\n\n'));
