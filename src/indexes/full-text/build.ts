/** Builds the section of a shard's index: its search index, or its store when the method is not `rlz`. */
import { EMPTY } from '../../base/bytes';
import { ByteWriter } from '../../coding/byte-stream';
import { buildPagedIndex, type PagedOptions } from '../../methods/paged/build';
import { type IndexOptions, METHOD_NAMES, type MethodName } from '../../methods/text-index';
import type { BuiltSection } from '../index-kind';
import { methodNamed, PAGED_METHOD_VERSION, PAGED_VERSION } from './methods';

export interface IndexWork extends Pick<IndexOptions, 'sampling' | 'compact'>, Pick<PagedOptions, 'blockSize'> {
  text: Uint8Array;
  /**
   * Of a store. A search index is the smaller of the FM-index and the r-index, unless `compact` asks for the former.
   */
  method?: MethodName;
}

function pagedSection(text: Uint8Array, options: PagedOptions): BuiltSection {
  const { method, meta, pages } = buildPagedIndex(text, options);
  const fields = { method: METHOD_NAMES.indexOf(method), methodVersion: PAGED_METHOD_VERSION };
  return { meta, pages, fields, version: PAGED_VERSION };
}

export async function buildIndexSection({
  text,
  method,
  sampling,
  compact,
  blockSize,
}: IndexWork): Promise<BuiltSection> {
  if (!method)
    return pagedSection(text, { method: compact === undefined ? undefined : 'fm', sampling, compact, blockSize });
  if (method === 'fm' || method === 'r-index') {
    return pagedSection(text, { method, sampling, compact: compact ?? false, readable: true, blockSize });
  }
  const index = (await methodNamed(method)).build(text, { sampling, compact });
  const writer = new ByteWriter();
  index.write(writer);
  // One page, so that loading needs no copy to join it.
  const fields = { method: METHOD_NAMES.indexOf(method), methodVersion: index.version };
  return { meta: EMPTY, pages: [writer.view()], fields, version: 1 };
}
