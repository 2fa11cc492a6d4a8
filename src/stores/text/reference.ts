/**
 * The reference of a text store, and who holds memory for it.
 *
 * A pass over an archive meets each reference once. So a large reference at first only borrows a workspace, which a
 * later one takes over, and a pass needs one or two workspaces however long it is. A reference that is wanted again after
 * losing its workspace gets one of its own, which goes when the archive's cache lets go of the reference.
 */
import { MIB, totalLength } from '../../base/bytes';
import { checkData } from '../../base/errors';
import type { DecodedBytes, Reference, SectionReader, ShardStore, StoredPart } from '../store';
import { BLOCK_BITS } from '../store';
import { DecodedReference } from './decoded-reference';
import { MOST_REFERENCE_BYTES, readHead } from './format';
import { TextShard } from './shard';
import { USUAL_CAPACITY, Workspace } from './workspace';

/** About what the heap needs beside the reference and the models. */
const WORKING_BYTES = 256 * 1024;
const LEAST_BORROWING_BYTES = MIB;
/** A match or a line may cross from one reference's shard into the next one's. */
const MOST_BORROWERS = 2;

/** The references on this thread whose workspace may be taken over, oldest first. */
let borrowers: WeakRef<TextReference>[] = [];

class TextReference implements Reference {
  readonly bytesHeld: number;
  private readonly length: number;
  private decoded: DecodedReference | undefined;
  private hasBorrowed = false;

  constructor(
    private readonly stored: readonly StoredPart[],
    private readonly traffic: DecodedBytes,
  ) {
    this.length = totalLength(stored);
    checkData(this.length <= MOST_REFERENCE_BYTES, 'a reference is too long');
    // A search adds a bit for each byte, and a little more.
    this.bytesHeld = Math.ceil(this.length * 1.14) + WORKING_BYTES;
  }

  async parts(): Promise<Uint8Array[]> {
    const decoded = this.hold();
    try {
      await decoded.needPrefix(this.length);
      const { heap, reference } = decoded.workspace;
      let at = reference;
      return this.stored.map(({ length }) => heap.bytes.slice(at, (at += length)));
    } finally {
      decoded.users--;
    }
  }

  openShard(section: SectionReader, length: number, partCount: number, version: number): ShardStore {
    checkData(partCount <= this.stored.length, 'a shard needs parts that its reference lacks');
    const referenceLength = totalLength(this.stored.slice(0, partCount));
    const head = readHead(section.meta, version, BLOCK_BITS, referenceLength);
    return new TextShard({ section, head, length, referenceLength }, () => this.hold(), this.traffic);
  }

  /** Counts the caller among the users, which it must leave when it is done. */
  private hold(): DecodedReference {
    this.decoded ??= new DecodedReference(this.findWorkspace(), this.stored, this.traffic);
    this.decoded.users++;
    return this.decoded;
  }

  private findWorkspace(): Workspace {
    if (this.hasBorrowed || this.length < LEAST_BORROWING_BYTES) return new Workspace(this.length);
    this.hasBorrowed = true;
    const living = borrowers.flatMap((borrower) => borrower.deref() ?? []);
    // Memory that has been touched before is several times quicker to fill.
    const idle = living.find((borrower) => borrower.canGiveUp(this.length));
    // Of too many that are in use, the oldest keeps its workspace for good.
    borrowers = [...living.filter((borrower) => borrower !== idle), this]
      .slice(-MOST_BORROWERS)
      .map((borrower) => new WeakRef(borrower));
    return idle?.giveUp() ?? new Workspace(Math.max(this.length, USUAL_CAPACITY));
  }

  private canGiveUp(capacity: number): boolean {
    return this.decoded?.users === 0 && this.decoded.workspace.capacity >= capacity;
  }

  private giveUp(): Workspace {
    const { workspace } = this.decoded as DecodedReference;
    this.decoded = undefined;
    workspace.clear();
    return workspace;
  }
}

export function openTextReference(parts: readonly StoredPart[], traffic = { decoded: 0 }): Reference {
  return new TextReference(parts, traffic);
}
