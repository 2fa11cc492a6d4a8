/** Draws the explorer. All text enters the page as text nodes, never as markup. */
import type { ArchiveInfo, DocumentInfo, Hit, Snippet } from '../archive/types';
import { grouped, humanBytes, percent } from '../base/figures';

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

function element(tag: string, className: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function marked({ before, match, after }: Snippet): (string | Node)[] {
  return [before, match ? element('mark', '', match) : '', after];
}

export function showError(message: string): void {
  byId('error').textContent = message;
  byId('error').hidden = message === '';
}

export function showPane(pane: 'overview' | 'document'): void {
  for (const id of ['overview', 'document']) byId(id).hidden = id !== pane;
}

export function drawOverview(info: ArchiveInfo): void {
  const facts = {
    Documents: grouped(info.documents),
    Text: humanBytes(info.textBytes),
    Archive: humanBytes(info.archiveBytes),
    'Share of the text': info.textBytes > 0 ? percent(info.archiveBytes, info.textBytes) : 'no text',
    Method: info.method,
    'Search index': info.indexes.join(', ') || (info.indexedShards > 0 ? 'the store' : 'none'),
  };
  const cards = Object.entries(facts).map(([term, value]) =>
    element('div', '', element('dt', '', term), element('dd', '', value)),
  );
  byId('facts').replaceChildren(...cards);
  const parts = Object.entries(info.parts)
    .filter(([, bytes]) => bytes > 0)
    .sort((a, b) => b[1] - a[1]);
  const rows = parts.flatMap(([part, bytes]) => {
    const bar = element('div', 'bar');
    bar.style.width = percent(bytes, parts[0][1]);
    return [
      element('span', '', part),
      bar,
      element('span', 'aside', `${humanBytes(bytes)} · ${percent(bytes, info.archiveBytes)}`),
    ];
  });
  byId('chart').replaceChildren(...rows);
}

export function drawResults<Row extends DocumentInfo | (Hit & Snippet)>(
  rows: Row[],
  onChoose: (row: Row) => void,
): void {
  const items = rows.map((row) => {
    const aside =
      'match' in row ? `at ${grouped(row.start)}${row.strand === '-' ? ', strand −' : ''}` : humanBytes(row.length);
    const button = element('button', '', element('span', 'name', row.name), element('span', 'aside', aside));
    if ('match' in row) button.append(element('span', 'context', ...marked(row)));
    button.addEventListener('click', () => {
      document.querySelector('[aria-current]')?.removeAttribute('aria-current');
      button.setAttribute('aria-current', 'true');
      onChoose(row);
    });
    return element('li', '', button);
  });
  byId('results').replaceChildren(...items);
}

/** The snippet covers about `from` to `to` of the document. */
export function drawDocument(shown: DocumentInfo & Snippet, from: number, to: number): void {
  const text = byId('document-text');
  showPane('document');
  byId('document-name').textContent = shown.name;
  byId('document-range').textContent = `${grouped(from)} to ${grouped(to)} of ${grouped(shown.length)} bytes`;
  byId<HTMLButtonElement>('earlier').disabled = from === 0;
  byId<HTMLButtonElement>('later').disabled = to === shown.length;
  text.replaceChildren(...marked(shown));
  text.scrollTop = 0;
  text.querySelector('mark')?.scrollIntoView({ block: 'center' });
}
