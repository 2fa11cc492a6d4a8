import { type Command, Option } from 'commander';
import { fitRange } from '../../archive/region';
import type { SearchableArchive } from '../../archive/searchable-archive';
import type { Archive } from '../../archive/types';
import { checkArgument, LzindexError } from '../../base/errors';
import { counted } from '../../base/figures';
import type { BedInterval } from '../../input/side-files';
import { withArchive } from '../../node/files/file-source';
import { codeOf, withPlace } from '../../node/files/io-error';
import { once, type ReadingFlags, readingCommand, several, wholeNumber, withExamples } from '../options';
import { say, warn } from '../output';
import type { Request } from '../print-regions';
import { labelOf, readWhole } from '../side-input';
import { findTyped } from '../typed-names';

interface Flags extends ReadingFlags {
  regionFile?: string;
  bed?: string;
  split?: boolean;
  bedNames?: boolean;
  sample?: string[];
  record?: boolean;
  keepGoing?: boolean;
  reverseComplement?: boolean;
  width: number;
}

/** What `--keep-going` goes past: faults of a request, and not of the archive or the machine. */
const FAULTS_OF_REQUESTS = ['NOT_FOUND', 'AMBIGUOUS_NAME', 'OUT_OF_RANGE', 'INVALID_ARGUMENT', 'BAD_INPUT'];

function warnOfCut(title: string, length: number): void {
  warn(`${title}: the range is cut at the end, as the length is ${length}`);
}

function titleOf(name: string, reverse: boolean): string {
  return reverse ? `${name}/rc` : name;
}

async function requestOfRegion(archive: Archive, region: string, flags: Flags): Promise<Request> {
  const { document, start, end, cut } = await findTyped(region, (name) => archive.region(name));
  const whole = start === 0 && end === document.length;
  checkArgument(whole || !flags.record, `${region}: --record prints whole records, so it takes no range`);
  if (cut) warnOfCut(region, document.length);
  const reverse = Boolean(flags.reverseComplement);
  return { title: titleOf(region, reverse), document, ranges: [{ start, end }], reverse };
}

async function requestOfInterval(archive: Archive, interval: BedInterval, flags: Flags): Promise<Request> {
  const { name, start, end, strand, label, blocks = [[start, end]] } = interval;
  const region = `${name}:${start + 1}-${end}`;
  checkArgument(!flags.bedNames || Boolean(label), '--bed-names needs a name in column 4');
  const document = await archive.document(name);
  const stop = fitRange(document.length, start, end, () => region);
  if (stop === start && end > start) throw new LzindexError('OUT_OF_RANGE', `${region}: the range starts past the end`);
  if (stop < end) warnOfCut(region, document.length);
  const reverse = Boolean(flags.reverseComplement) !== (strand === '-');
  const ranges = blocks.map(([from, to]) => ({ start: Math.min(from, stop), end: Math.min(to, stop) }));
  return { title: flags.bedNames ? (label as string) : titleOf(region, reverse), document, ranges, reverse };
}

/** All are checked before any is printed. `refuse` either throws, or lets the work go on without that one. */
async function collectRequests(
  archive: SearchableArchive,
  regions: string[],
  flags: Flags,
  refuse: (error: unknown) => void,
): Promise<{ requests: Request[]; samples: string[] }> {
  const requests: Request[] = [];
  const add = (request: Promise<Request>, file?: string, line?: number): Promise<unknown> =>
    request.then(
      (one) => requests.push(one),
      (error) => refuse(file === undefined ? error : withPlace(`${labelOf(file)}, line ${line}`, error)),
    );
  const { regionFile, bed } = flags;
  const options = { blocks: flags.split, memory: flags.memory, onWarning: warn, onBadLine: refuse };
  if (regionFile !== undefined) {
    const { parseLines } = await import('../../input/side-files');
    for (const { text, line } of await parseLines(await readWhole(regionFile), labelOf(regionFile), options)) {
      await add(requestOfRegion(archive, text, flags), regionFile, line);
    }
  }
  for (const region of regions) await add(requestOfRegion(archive, region, flags));
  if (bed !== undefined) {
    const { parseBed } = await import('../../input/side-files');
    for (const interval of await parseBed(await readWhole(bed), labelOf(bed), options)) {
      await add(requestOfInterval(archive, interval, flags), bed, interval.line);
    }
  }
  const samples: string[] = [];
  for (const sample of flags.sample ?? [])
    await archive.contents.directory.liveRanges(sample).then(() => samples.push(sample), refuse);
  return { requests, samples };
}

/** One sample alone is printed with its own names. Those of several keep `@sample`, which sets them apart. */
async function* requestsOfSamples(archive: Archive, samples: readonly string[], flags: Flags): AsyncIterable<Request> {
  const reverse = Boolean(flags.reverseComplement);
  for (const sample of samples) {
    for await (const document of archive.documents({ sample })) {
      const at = flags.sample?.length === 1 ? document.name.lastIndexOf(`@${sample}`) : -1;
      const suffix = document.name.slice(at + sample.length + 1);
      const name = at >= 0 && /^(~\d+)?$/.test(suffix) ? document.name.slice(0, at) + suffix : document.name;
      yield { title: titleOf(name, reverse), document, ranges: [{ start: 0, end: document.length }], reverse };
    }
  }
}

async function runGet(archive: SearchableArchive, regions: string[], flags: Flags): Promise<void> {
  let skipped = 0;
  const { requests, samples } = await collectRequests(archive, regions, flags, (error) => {
    if (!flags.keepGoing || !FAULTS_OF_REQUESTS.includes(codeOf(error) ?? '')) throw error;
    say(`lzindex: not printed: ${(error as Error).message}`);
    skipped++;
  });
  if (flags.record) {
    const documents = requests.map(({ document }) => document);
    await (await import('../print-records')).printRecords(archive.contents, documents, samples);
  } else {
    const { printRegions } = await import('../print-regions');
    const width = flags.width || Infinity;
    await printRegions(archive, requests, width);
    await printRegions(archive, requestsOfSamples(archive, samples, flags), width);
  }
  if (skipped > 0) throw new LzindexError('NOT_FOUND', `${counted(skipped, 'request')} could not be printed`);
}

export function defineGet(program: Command): void {
  const record = new Option('--record', "print each document's part of its input file, as it was");
  const command = readingCommand(program, 'get', 'print documents, or ranges of them')
    .argument('[regions...]', 'name, name:from-to (from 1, inclusive), name:from, or {name}:from-to')
    .option('-r, --region-file <file>', 'read regions from a file, one a line', once)
    .option('--bed <file>', 'read intervals from a BED file; those on strand - are reverse-complemented', once)
    .option('--split', 'with --bed: join the blocks of BED12 lines')
    .option('--bed-names', 'with --bed: column 4 is the header')
    .option('--sample <name>', 'print all sequences of a sample; may be repeated', several)
    .addOption(record.conflicts(['bed', 'reverseComplement', 'width']))
    .option('--keep-going', 'report a bad region, print the rest, and exit with 2')
    .option('-i, --reverse-complement', 'print the reverse complement')
    .option('-n, --width <n>', 'bases to a line; 0 for no line breaks', wholeNumber(0), 60);
  withExamples(
    command,
    'lzindex get docs.lzi docs/intro.md',
    'lzindex get articles.lzi harbour --record',
    'lzindex get genomes.lzi chr1@HG002:1,000,001-1,001,000',
    'lzindex locate genomes.lzi GATTACAGATTACA --both-strands | lzindex get genomes.lzi --bed -',
  ).action((path: string, regions: string[], flags: Flags) =>
    withArchive(path, flags, (archive) => {
      const { regionFile, bed, sample, split, bedNames } = flags;
      const asked = regions.length > 0 || (regionFile ?? bed ?? sample) !== undefined;
      checkArgument(asked, 'give a region, -r, --bed or --sample (lzindex list prints the names)');
      checkArgument(bed !== undefined || !(split || bedNames), '--split and --bed-names are for --bed');
      return runGet(archive, regions, flags);
    }),
  );
}
