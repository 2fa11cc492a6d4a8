/** The golden files: what each was made from, and with which options. Their inputs are stored beside them. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { METHOD_NAMES } from '../../src/methods/text-index';
import { ARCHIVES as DNA } from './cases-dna';
import { ARCHIVES as GREP } from './cases-grep';
import { ARCHIVES as INPUT } from './cases-input';
import { ARCHIVES as PAGED } from './cases-paged';
import { ARCHIVES as TEXT } from './cases-text';
import { ARCHIVES as UPDATES } from './cases-updates';

export const FOLDER = fileURLToPath(new URL('files/', import.meta.url));
export const stored = (name) => readFileSync(FOLDER + name);
export const inputsOf = (names) => names.map((name) => ({ name, data: stored(`inputs/${name}`) }));

const SMALL = { shardSize: 9000, blockSize: 512, runDocuments: 7, unindexedNames: 5 };
const TEXTS = ['page-1.txt', 'page-2.txt', 'empty.txt', 'bytes.bin', 'wide.txt'];
const GENOMES = ['one.fa', 'two.fa'];

/** Each of `batches` after the first is an add. */
export const RELEASE_1 = {
  ...Object.fromEntries(METHOD_NAMES.map((method) => [`${method}.lzi`, { batches: [TEXTS], options: { method } }])),
  'fast.lzi': { batches: [TEXTS], options: { level: 'fast', index: true } },
  'lines.lzi': { batches: [['page-1.txt', 'wide.txt']], options: { format: 'lines', tuning: SMALL } },
  'jsonl.lzi': { batches: [['records.jsonl']], options: {} },
  'jsonl-fields.lzi': { batches: [['records.jsonl']], options: { textField: 'text', idField: 'id', tuning: SMALL } },
  'fasta.lzi': { batches: [GENOMES], options: { index: true } },
  'fastq.lzi': { batches: [['reads.fq']], options: {} },
  'encoding.lzi': { batches: [['latin.txt']], options: { encoding: 'windows-1252' } },
  'added.lzi': {
    batches: [
      ['one.fa', 'page-1.txt'],
      ['two.fa', 'page-2.txt', 'page-1.txt'],
    ],
    options: { index: true, tuning: SMALL },
  },
};

export const ARCHIVES = { ...RELEASE_1, ...DNA, ...GREP, ...INPUT, ...PAGED, ...TEXT, ...UPDATES };

export const INDEXES = {
  ...Object.fromEntries(
    METHOD_NAMES.map((method) => [`${method}.lzix`, { input: 'versions.txt', options: { method } }]),
  ),
  'fm-compact.lzix': { input: 'versions.txt', options: { method: 'fm', compact: true } },
  'fm-dna.lzix': { input: 'bases.txt', options: { method: 'fm', sampling: 8 } },
};

export const CODECS = ['lzw', 'lzss', 'huffman', 'bwt'];
export const PATTERNS = ['the', 'suffix array', 'GATT', 'café', '\0\x01'];
