/** The explorer's behaviour: what typing, clicking and dropping ask of the worker. */
import { counted, grouped } from '../base/figures';
import { call } from './call';
import type { RowGroup } from './listing';
import type { Query, Target } from './rows';
import { appendRows, byId, clearRows, drawOverview, drawPassage, showError, showPane } from './view';

const TYPING_MILLISECONDS = 120;
/** Bytes shown on each side of a position in a document. */
const CONTEXT = 16384;
/** More rows are fetched once the end of the list is this close to being seen. */
const AHEAD_PIXELS = 400;

/** The rows on the page. A late answer for any but the current list is dropped. */
interface List {
  query: Query;
  rows: number;
  documents: number;
  total?: number;
  isBusy: boolean;
  isComplete: boolean;
}

const input = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);
const [pattern, glob, regex, ignoreCase, strands] = ['query', 'glob', 'regex', 'ignore-case', 'strands'].map(input);
const scroller = byId('list');
let archive = { documents: 0, hasSequences: false };
let list: List | undefined;
/** Where the passages before and after the one shown end and begin. */
let neighbours: { earlier: Target; later: Target } | undefined;
let lastView = 0;

async function view(target: Target, before = CONTEXT, after = CONTEXT): Promise<void> {
  const own = ++lastView;
  try {
    const passage = await call('read', target.document, target.offset, before, after, target.ranges);
    if (own !== lastView) return;
    const firstLine = target.line && target.line - passage.lineFeedsBefore;
    const lastLine = firstLine && firstLine + passage.text.join('').split('\n').length - 1;
    neighbours = {
      earlier: { ...target, offset: passage.from, line: firstLine },
      later: { ...target, offset: passage.to, line: lastLine },
    };
    const isChosen = before > 0 && after > 0 && list?.query.kind === 'line';
    drawPassage(passage, firstLine, isChosen ? target.line : undefined);
    if (after === 0) byId('document-text').lastElementChild?.scrollIntoView({ block: 'end' });
  } catch (error) {
    if (own === lastView) showError((error as Error).message);
  }
}

function statusOf({ query: { kind }, rows, documents, total, isBusy, isComplete }: List): string {
  const shown =
    counted(rows, kind) + (kind === 'document' || rows === 0 ? '' : ` in ${counted(documents, 'document')}`);
  if (isComplete) return shown;
  if (total !== undefined) return `${counted(total, kind)}, ${grouped(rows)} shown`;
  return rows === 0 ? 'Searching…' : `${shown} so far${isBusy ? '…' : ''}`;
}

/** Runs a step of a list's search, and shows how that stands. */
async function attempt(own: List, work: () => Promise<void>): Promise<void> {
  try {
    await work();
    if (own !== list) return;
    byId('status').textContent = statusOf(own);
  } catch (error) {
    if (own !== list) return;
    list = undefined;
    byId('status').textContent = '';
    showError((error as Error).message);
  }
  byId('count').hidden = !list || own.isComplete || own.total !== undefined || own.query.kind !== 'line';
}

function take(own: List, asked: Promise<RowGroup>): Promise<void> {
  own.isBusy = true;
  return attempt(own, async () => {
    const { rows, isLast } = await asked;
    if (own !== list) return;
    if (own.rows === 0) clearRows(own.query.kind);
    own.rows += rows.length;
    own.documents += appendRows(rows, view);
    own.isComplete = isLast;
    own.isBusy = false;
    fill();
  });
}

function fill(): void {
  if (!list || list.isBusy || list.isComplete) return;
  if (scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < AHEAD_PIXELS) take(list, call('more'));
}

function count(own: List): Promise<void> {
  return attempt(own, async () => {
    own.total = await call('count', own.query);
  });
}

async function search(): Promise<void> {
  if (pattern.disabled) return;
  const query: Query = {
    kind: pattern.value === '' ? 'document' : archive.hasSequences ? 'hit' : 'line',
    pattern: pattern.value,
    regex: regex.checked,
    ignoreCase: ignoreCase.checked,
    bothStrands: strands.checked,
    glob: glob.value.split(' ').filter(Boolean),
  };
  const total = query.kind === 'document' && query.glob.length === 0 ? archive.documents : undefined;
  const own: List = { query, rows: 0, documents: 0, total, isBusy: false, isComplete: false };
  list = own;
  showError('');
  byId('count').hidden = true;
  byId('status').textContent = statusOf(own);
  byId('results').classList.add('stale');
  await take(own, call('list', query));
  // Counting lines decodes all that may match, so that waits to be asked for.
  if (own === list && query.kind === 'hit' && !own.isComplete) await count(own);
}

async function open(name: string, source: string | File): Promise<void> {
  try {
    const info = await call('open', source);
    archive = info;
    lastView++;
    document.title = `${name} · lzindex`;
    byId('archive-name').textContent = name;
    byId('strands-option').hidden = !info.hasSequences;
    strands.checked &&= info.hasSequences;
    pattern.disabled = false;
    pattern.focus();
    drawOverview(info);
    showPane('overview');
    await search();
  } catch (error) {
    showError(`${name}: ${(error as Error).message}`);
  }
}

function openFirst(files: FileList | null | undefined): void {
  if (files?.[0]) open(files[0].name, files[0]);
}

let typing: ReturnType<typeof setTimeout> | undefined;
for (const field of [pattern, glob]) {
  field.addEventListener('input', () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_MILLISECONDS);
  });
}
for (const option of [regex, ignoreCase, strands]) option.addEventListener('change', search);
scroller.addEventListener('scroll', fill);
addEventListener('resize', fill);
byId('count').addEventListener('click', () => {
  byId('count').hidden = true;
  byId('status').textContent = 'Counting…';
  if (list) count(list);
});
byId('home').addEventListener('click', () => pattern.disabled || showPane('overview'));
byId('earlier').addEventListener('click', () => neighbours && view(neighbours.earlier, 2 * CONTEXT, 0));
byId('later').addEventListener('click', () => neighbours && view(neighbours.later, 0, 2 * CONTEXT));
byId('file').addEventListener('change', () => openFirst(input('file').files));
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') openFirst(event.dataTransfer?.files);
  });
}

fetch('served.json').then(async (response) => {
  if (!response.ok) return;
  const { name, url } = await response.json();
  await open(name, new URL(url, location.href).href);
});
