import type { Command } from 'commander';
import type { ArchiveInfo } from '../../archive/types';
import { counted, grouped, humanBytes, percent, shareOfText } from '../../base/figures';
import { withArchive } from '../../node/files/file-source';
import { type ReadingFlags, readingCommand, withExamples, withJson } from '../options';
import { harmless, print, printJson } from '../output';

const LISTED_REFERENCES = 5;

function describeIndex({ indexes, indexedShards, shards }: ArchiveInfo): string {
  const kind = indexes.join(', ') || (indexedShards > 0 ? 'the store is one' : 'none');
  return indexedShards > 0 && indexedShards < shards ? `${kind}, on ${indexedShards} of the shards` : kind;
}

function rowsOf(info: ArchiveInfo): [string, string][] {
  const { textBytes, archiveBytes, removed, references } = info;
  const width = grouped(archiveBytes).length;
  const { share, proviso } = shareOfText(archiveBytes, info.parts.layout, textBytes);
  const rows: [string, string][] = [
    ['format', String(info.format)],
    ['documents', grouped(info.documents)],
    ['text', `${grouped(textBytes)} bytes`],
    ['archive', `${grouped(archiveBytes)} bytes${textBytes > 0 ? `, ${share} of the text${proviso}` : ''}`],
  ];
  if (removed.documents > 0) {
    const part =
      removed.textBytes > 0 ? `, ${percent(removed.textBytes, textBytes + removed.textBytes)} of the stored text` : '';
    const what = `${counted(removed.documents, 'document')}, ${grouped(removed.textBytes)} bytes${part}`;
    rows.splice(-1, 0, ['removed', `${what}; compact purges them`]);
  }
  for (const [part, bytes] of Object.entries(info.parts)) {
    rows.push([`  ${part}`, `${grouped(bytes).padStart(width)}  ${percent(bytes, archiveBytes).padStart(6)}`]);
  }
  rows.push(['method', info.methods.join(', ') || info.method], ['index', describeIndex(info)]);
  const { grepIndexedShards: grepIndexed } = info;
  if (grepIndexed > 0) rows.push(['grep index', grepIndexed < info.shards ? `on ${grepIndexed} of the shards` : 'yes']);
  rows.push([
    'shards',
    `${grouped(info.shards)}${info.batches > 1 ? `, after ${counted(info.batches - 1, removed.documents > 0 ? 'change' : 'add')}` : ''}`,
  ]);
  for (const { coder, source, parts, memoryBytes } of references.slice(0, LISTED_REFERENCES)) {
    const origin = source === null ? 'chosen from the input' : `begun with ${harmless(source)}`;
    rows.push([
      'reference',
      `${coder === 'dna' ? 'DNA' : 'text'}, ${origin}; ${counted(parts, 'part')}, ${humanBytes(memoryBytes)} in memory`,
    ]);
  }
  if (references.length > LISTED_REFERENCES) rows.push(['', `and ${references.length - LISTED_REFERENCES} more`]);
  return rows;
}

export function defineInfo(program: Command): void {
  const command = readingCommand(program, 'info', 'print what an archive holds, and its sizes by part');
  withExamples(withJson(command), 'lzindex info docs.lzi').action((path: string, flags: ReadingFlags) =>
    withArchive(path, flags, async (archive) => {
      const info = await archive.info();
      if (flags.json) printJson(info);
      else for (const [label, value] of rowsOf(info)) print(`${label.padEnd(13)}${value}\n`);
    }),
  );
}
