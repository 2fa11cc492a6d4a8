/** LZW over any alphabet and with any policy: as codes, and as a block of packed codes. */

import { type Bytes, concatBytes, type Text, toBytes } from '../base/bytes';
import { checkArgument, checkData, checkInteger } from '../base/errors';
import { checkOptions } from '../base/options';
import { BYTE_VALUES, isAlphabet, toAlphabet } from '../coding/alphabet';
import { widthOf } from '../coding/bits';
import { ByteReader, ByteWriter } from '../coding/byte-stream';
import { checkList, checkValueCount, DECODE_OPTIONS, type DecodeOptions, maxLengthOf } from '../coding/symbols';
import { withScratch } from '../wasm/heap';
import type { EncodeBlock } from './frame';
import {
  type Dictionary,
  hasClearCode,
  LZW_POLICIES,
  LzwCoder,
  type LzwPolicy,
  NARROWEST_CODE,
  WIDEST_CODE,
} from './lzw-coder';

export interface LzwOptions {
  /** The bytes that the text may hold, in the order of their codes. Default: all 256. */
  alphabet?: Text;
  /** The dictionary holds 2^bits codes. Default and most: 16. */
  bits?: number;
  /**
   * What a full dictionary does: `freeze` as it is, `reset` at once, reset when the compression `ratio` falls, or
   * replace the least recently used phrase (`lru`). The two that reset keep the code after the alphabet to say so.
   */
  policy?: LzwPolicy;
}

export interface LzwCodeOptions extends LzwOptions {
  /** The code of the alphabet's first byte. Default 0. */
  firstCode?: number;
}

export const LZW_OPTIONS = { alphabet: true, bits: true, policy: true } as const;

export interface LzwSettings extends Dictionary {
  alphabet: Uint8Array;
}

export function lzwSettings(options: LzwOptions, defaultPolicy: LzwPolicy): LzwSettings {
  const { bits = WIDEST_CODE, policy = defaultPolicy } = options;
  const alphabet = toAlphabet(options.alphabet);
  checkArgument(LZW_POLICIES.includes(policy), `the policy must be one of ${LZW_POLICIES.join(', ')}`);
  const firstPhrase = alphabet.length + Number(hasClearCode(policy));
  checkInteger(bits, 'bits', widthOf(firstPhrase), WIDEST_CODE);
  return { alphabet, symbols: alphabet.length, bits, policy };
}

function firstCodeOf({ firstCode = 0 }: LzwCodeOptions): number {
  checkInteger(firstCode, 'firstCode', 0, 2 ** 31);
  return firstCode;
}

function toRanks(text: Uint8Array, alphabet: Uint8Array): Uint8Array {
  const rankOf = new Int16Array(BYTE_VALUES).fill(-1);
  for (const [rank, byte] of alphabet.entries()) rankOf[byte] = rank;
  const ranks = new Uint8Array(text.length);
  let signs = 0;
  for (let i = 0; i < text.length; i++) signs |= ranks[i] = rankOf[text[i]];
  checkArgument(signs >= 0, 'the text has a byte that the alphabet lacks');
  return ranks;
}

function decodeAll(coder: LzwCoder, codes: Uint16Array, alphabet: Uint8Array, maxLength: number): Bytes {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (const chunk of coder.decode(codes)) {
    checkData((length += chunk.length) <= maxLength, 'the text is too long');
    for (let i = 0; i < chunk.length; i++) chunk[i] = alphabet[chunk[i]];
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

/** The text's LZW codes. The default policy is `freeze`. */
export function lzwEncode(text: Text, options: LzwCodeOptions = {}): Uint32Array {
  checkOptions('lzwEncode', options, { ...LZW_OPTIONS, firstCode: true });
  const settings = lzwSettings(options, 'freeze');
  const firstCode = firstCodeOf(options);
  const bytes = toBytes(text);
  checkValueCount(bytes.length);
  const codes = withScratch((heap) => new LzwCoder(heap, settings).encode(toRanks(bytes, settings.alphabet), true));
  return new Uint32Array(codes).map((code) => code + firstCode);
}

/** The text that `lzwEncode` was given, with the same options. */
export function lzwDecode(codes: ArrayLike<number>, options: LzwCodeOptions & DecodeOptions = {}): Bytes {
  checkOptions('lzwDecode', options, { ...LZW_OPTIONS, ...DECODE_OPTIONS, firstCode: true });
  const settings = lzwSettings(options, 'freeze');
  const firstCode = firstCodeOf(options);
  checkList(codes, 'the codes');
  const narrow = new Uint16Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    narrow[i] = codes[i] - firstCode;
    checkData(narrow[i] + firstCode === codes[i], 'an LZW code names no phrase');
  }
  return withScratch((heap) =>
    decodeAll(new LzwCoder(heap, settings), narrow, settings.alphabet, maxLengthOf(options)),
  );
}

export function lzwBlockEncoder(settings: LzwSettings): EncodeBlock {
  const { alphabet, bits, policy } = settings;
  return (text) =>
    withScratch((heap) => {
      const coder = new LzwCoder(heap, settings);
      const packed = coder.pack(coder.encode(toRanks(text, alphabet), true), true);
      return new ByteWriter().u8(bits).u8(LZW_POLICIES.indexOf(policy)).block(alphabet).raw(packed).view();
    });
}

export function decodeLzwBlock(coded: Uint8Array, length: number): Uint8Array {
  const reader = new ByteReader(coded);
  const bits = reader.u8();
  const policy: LzwPolicy | undefined = LZW_POLICIES[reader.u8()];
  const alphabet = reader.block();
  checkData(bits >= NARROWEST_CODE && bits <= WIDEST_CODE && !!policy && isAlphabet(alphabet), 'bad LZW settings');
  return withScratch((heap) => {
    const coder = new LzwCoder(heap, { symbols: alphabet.length, bits, policy });
    return decodeAll(coder, coder.unpack(reader.raw(reader.remaining), true), alphabet, length);
  });
}
