/** Draws the explorer. All text enters the page as text nodes, never as markup. */
import type { ArchiveInfo } from '../archive/types';
import { grouped, humanBytes, percent, shareOfText } from '../base/figures';
import type { Passage } from './engine';
import type { Marked } from './excerpt';
import type { Query, Row, Target } from './rows';

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

function element(tag: string, className: string, ...children: (string | Node)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const withMark = (text: string, i: number): string | Node => (i % 2 === 1 ? element('mark', '', text) : text);

/** A name that is too long loses its beginning: its box runs from right to left, while its text does not. */
function nameOf(name: string): HTMLElement {
  const text = element('bdi', '', name);
  const box = element('span', 'name', text);
  text.dir = 'ltr';
  box.title = name;
  return box;
}

export function showError(message: string): void {
  byId('error').textContent = message;
  byId('error').hidden = message === '';
}

export function showPane(pane: 'overview' | 'document'): void {
  for (const id of ['overview', 'document']) byId(id).hidden = id !== pane;
}

export function drawOverview(info: ArchiveInfo): void {
  const indexes = [...info.indexes, ...(info.grepIndexedShards > 0 ? ['grep'] : [])];
  const { share, proviso } = shareOfText(info.archiveBytes, info.parts.layout, info.textBytes);
  const figures = {
    Documents: grouped(info.documents),
    Text: humanBytes(info.textBytes),
    Archive: humanBytes(info.archiveBytes),
    [`Share of the text${proviso}`]: info.textBytes > 0 ? share : 'no text',
    Method: info.method,
    'Search index': indexes.join(', ') || (info.indexedShards > 0 ? 'the store' : 'none'),
  };
  const cards = Object.entries(figures).map(([term, value]) =>
    element('div', '', element('dt', '', term), element('dd', '', value)),
  );
  byId('figures').replaceChildren(...cards);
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

export function clearRows(kind: Query['kind']): void {
  byId('results').replaceChildren();
  byId('results').className = `${kind}s`;
  byId('list').scrollTop = 0;
}

/** Puts each row into the group of its document, and returns how many groups are new. */
export function appendRows(rows: Row[], onChoose: (target: Target) => void): number {
  const results = byId('results');
  const before = results.childElementCount;
  for (const { name, label, text, target } of rows) {
    let group = results.lastElementChild as HTMLElement | null;
    if (group?.dataset.document !== String(target.document)) {
      group = results.appendChild(text ? element('li', '', element('h3', '', nameOf(name))) : element('li', ''));
      group.dataset.document = String(target.document);
    }
    const button = text
      ? element('button', 'match', element('span', 'label', label), element('span', 'context', ...text.map(withMark)))
      : element('button', 'document', nameOf(name), element('span', 'aside', label));
    button.addEventListener('click', () => {
      document.querySelector('[aria-current]')?.removeAttribute('aria-current');
      button.setAttribute('aria-current', 'true');
      onChoose(target);
    });
    group.append(button);
  }
  return results.childElementCount - before;
}

/** Each keeps its line feed. Their numbers come from the style sheet, so that they are not copied with the text. */
function linesOf(text: Marked, firstLine: number, chosenLine: number | undefined): HTMLElement[] {
  const lines: HTMLElement[] = [];
  let isOpen = false;
  for (const [i, run] of text.entries()) {
    for (const part of run.match(/[^\n]*\n|[^\n]+/g) ?? []) {
      if (!isOpen) {
        const number = firstLine + lines.length;
        const line = element('span', number === chosenLine ? 'line chosen' : 'line');
        line.dataset.line = String(number);
        lines.push(line);
      }
      lines[lines.length - 1].append(withMark(part, i));
      isOpen = !part.endsWith('\n');
    }
  }
  return lines;
}

/** A sequence has no `firstLine`. */
export function drawPassage({ name, length, from, to, text }: Passage, firstLine?: number, chosenLine?: number): void {
  const pane = byId('document-text');
  showPane('document');
  byId('document-name').replaceChildren(nameOf(name));
  byId('document-range').textContent =
    to - from === length ? humanBytes(length) : `${grouped(from)} to ${grouped(to)} of ${grouped(length)} bytes`;
  byId<HTMLButtonElement>('earlier').disabled = from === 0;
  byId<HTMLButtonElement>('later').disabled = to === length;
  pane.replaceChildren(
    ...(firstLine ? linesOf(text, firstLine, chosenLine) : [element('span', 'sequence', ...text.map(withMark))]),
  );
  pane.scrollTop = 0;
  (pane.querySelector('mark') ?? pane.querySelector('.chosen'))?.scrollIntoView({ block: 'center' });
}
