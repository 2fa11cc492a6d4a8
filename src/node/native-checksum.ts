import { offerNativeCrc32 } from '../coding/checksum';

/** Node has a CRC-32 from 20.15 on. zlib is not imported, as most short commands do without it. */
export function useNativeChecksum(): void {
  offerNativeCrc32(() => process.getBuiltinModule?.('node:zlib').crc32);
}
