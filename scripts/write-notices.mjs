/** Puts the licences of the packages that are bundled into `dist` beside the bundle. */
import { readFileSync, writeFileSync } from 'node:fs';

const BUNDLED = { commander: 'LICENSE', mnemonist: 'LICENSE.txt', obliterator: 'LICENSE.txt' };
const notices = Object.entries(BUNDLED).map(
  ([name, file]) => `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`,
);
writeFileSync('dist/NOTICES.txt', notices.join('\n\n'));
