/** The explorer's behaviour: what typing, clicking and dropping ask of the worker. */
import { counted, grouped } from '../base/figures';
import type { Calls } from './engine';
import { byId, drawDocument, drawOverview, drawResults, showError, showPane } from './view';

const ROWS = 50;
const TYPING_MILLISECONDS = 120;
/** Bytes shown on each side of a place in a document. */
const CONTEXT = 16384;

const engine = new Worker('engine.js');
const waiting = new Map<number, (reply: { value?: unknown; error?: string }) => void>();
let lastId = 0;
engine.addEventListener('message', ({ data }) => waiting.get(data.id)?.(data));

function call<Name extends keyof Calls>(name: Name, ...values: Parameters<Calls[Name]>): ReturnType<Calls[Name]> {
  const id = ++lastId;
  engine.postMessage({ id, name, values });
  return new Promise((resolve, reject) =>
    waiting.set(id, ({ value, error }) => {
      waiting.delete(id);
      if (error === undefined) resolve(value as never);
      else reject(new Error(error));
    }),
  ) as ReturnType<Calls[Name]>;
}

const query = byId<HTMLInputElement>('query');
const strands = byId<HTMLInputElement>('strands');
const status = byId('status');
let documentCount = 0;
let limit = ROWS;
/** Counts the lists that were asked for, so that a late answer to an old one is dropped. */
let turn = 0;
let place = { number: 0, start: 0, length: 0 };

async function view(number: number, start: number, end: number): Promise<void> {
  try {
    const shown = await call('read', number, start, end, CONTEXT);
    place = { number, start, length: shown.length };
    drawDocument(shown, Math.max(0, start - CONTEXT), Math.min(shown.length, end + CONTEXT));
  } catch (error) {
    showError((error as Error).message);
  }
}

function turnPage(pages: number): void {
  const start = Math.max(0, Math.min(place.length, place.start + 2 * CONTEXT * pages));
  view(place.number, start, start);
}

async function refresh(rows: number): Promise<void> {
  const own = ++turn;
  const pattern = query.value;
  limit = rows;
  const finish = (total: number, noun: string): void => {
    if (own !== turn) return;
    status.textContent = `${counted(total, noun)}${total > limit ? `, ${grouped(limit)} shown` : ''}`;
    byId('more').hidden = total <= limit;
  };
  try {
    showError('');
    if (pattern === '') {
      const documents = await call('documents', limit);
      if (own === turn) drawResults(documents, ({ number }) => view(number, 0, 0));
      return finish(documentCount, 'document');
    }
    status.textContent = 'Searching…';
    const hits = await call('search', pattern, strands.checked, limit);
    if (own !== turn) return;
    drawResults(hits, ({ document, start, end }) => view(document, start, end));
    finish(hits.length < limit ? hits.length : await call('count', pattern, strands.checked), 'hit');
  } catch (error) {
    if (own === turn) showError((error as Error).message);
  }
}

async function open(name: string, source: string | File): Promise<void> {
  turn++;
  try {
    const info = await call('open', source);
    documentCount = info.documents;
    document.title = `${name} · lzindex`;
    byId('archive-name').textContent = name;
    byId('strands-option').hidden = !info.hasSequences;
    strands.checked &&= info.hasSequences;
    query.disabled = false;
    query.focus();
    drawOverview(info);
    showPane('overview');
    await refresh(ROWS);
  } catch (error) {
    showError(`${name}: ${(error as Error).message}`);
  }
}

function openFirst(files: FileList | null | undefined): void {
  if (files?.[0]) open(files[0].name, files[0]);
}

let typing: ReturnType<typeof setTimeout> | undefined;
query.addEventListener('input', () => {
  clearTimeout(typing);
  typing = setTimeout(() => refresh(ROWS), TYPING_MILLISECONDS);
});
strands.addEventListener('change', () => refresh(ROWS));
byId('more').addEventListener('click', () => refresh(2 * limit));
byId('home').addEventListener('click', () => query.disabled || showPane('overview'));
byId('earlier').addEventListener('click', () => turnPage(-1));
byId('later').addEventListener('click', () => turnPage(1));
byId('file').addEventListener('change', () => openFirst(byId<HTMLInputElement>('file').files));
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
