import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fasta, folderWith } from '../support/archives';
import { noise, seededRandom } from '../support/texts';
import { openPage } from './browser';
import { runner, start } from './programs';

const MARKUP = '<img src=x onerror="document.title=1">';

test('the explorer searches a served archive and a dropped one, and shows text as text', async () => {
  const long = `${Buffer.from(noise(seededRandom(), 200_000, 'abcdefg \n'))}needle`;
  const at = folderWith({
    [`in/${MARKUP}`]: `before ${MARKUP} needle after`,
    'in/long.txt': long,
    'g.fa': fasta({ chr1: 'CCGATTACAGGTGTAATCAA' }),
  });
  const run = runner(at());
  run('lzindex', 'build', 'in', '-o', 'a.lzi');
  run('lzindex', 'build', 'g.fa', '-o', 'g.lzi', '--index');
  const [url] = await start(at(), 'lzindex', 'serve', 'a.lzi', '--port', 0).says(/http:\S+/);
  expect(run('lzindex', 'count', `${url}a.lzi`, 'needle')).toBe('2\n');

  const { page, errors } = await openPage(url);
  const shows = (selector, text) => expect.poll(() => page.textContent(selector), { timeout: 30_000 }).toContain(text);
  await shows('#status', '2 documents');
  await shows('#chart', 'store');
  expect(page.workers()).toHaveLength(1);

  await page.locator('#query').pressSequentially('needle');
  await shows('#status', '2 hits');
  await shows('#results', `before ${MARKUP} needle after`);
  await page.click('#results li:first-child button');
  await shows('#document-name', MARKUP);
  await shows('#document-text', MARKUP);
  expect(await page.locator('img').count()).toBe(0);
  await page.click('#results li:last-child button');
  await shows('#document-text', long.slice(-100));
  await page.click('#earlier');
  await shows('#document-text', long.slice(-40_000, -39_900));

  const drop = (bytes) =>
    page.evaluate(
      (values) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(values)], 'dropped.lzi'));
        dispatchEvent(new DragEvent('drop', { dataTransfer }));
      },
      [...bytes],
    );
  await drop([1, 2, 3]);
  await shows('#error', 'dropped.lzi: not an lzindex archive');
  await drop(readFileSync(at('g.lzi')));
  await shows('#archive-name', 'dropped.lzi');
  await page.fill('#query', 'gattaca');
  await page.check('#strands');
  await shows('#results', 'strand −');
  expect(errors).toEqual([]);
});
