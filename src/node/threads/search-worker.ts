/** What a search thread runs: it opens the archive for itself, and scans the ranges that it is sent. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { ContainerReader } from '../../archive/container/container-reader';
import { Contents } from '../../archive/contents';
import type { ByteSource } from '../../archive/sources/byte-source';
import { MIB } from '../../base/bytes';
import { LzindexError } from '../../base/errors';
import { type JobRequest, serveJobs } from '../../search/run/threads';
import { borrowedSource } from '../files/file-source';
import { useNativeChecksum } from '../native-checksum';
import { READY, type ReadReply, type ReadRequest, type SearchThreadData } from './search-messages';

function sourceThrough(port: MessagePort, size: number): ByteSource {
  const waiting = new Map<number, (reply: ReadReply) => void>();
  let reads = 0;
  port.on('message', (message: ReadReply | JobRequest) => {
    if (!('read' in message)) return;
    waiting.get(message.read)?.(message);
    waiting.delete(message.read);
  });
  return {
    size,
    remote: true,
    async read(offset, length) {
      const read = reads++;
      port.postMessage({ read, offset, length } satisfies ReadRequest);
      const reply = await new Promise<ReadReply>((resolve) => waiting.set(read, resolve));
      if ('code' in reply) throw new LzindexError(reply.code, reply.message);
      return reply.bytes;
    },
  };
}

async function serve(port: MessagePort, { header, size, memory, descriptor }: SearchThreadData): Promise<void> {
  useNativeChecksum();
  const source = descriptor === undefined ? sourceThrough(port, size) : borrowedSource(descriptor, 'the archive');
  const { text } = new Contents(await ContainerReader.open(source, { header }), { cacheSize: MIB, memory });
  const take = serveJobs(text, (reply) => port.postMessage(reply));
  port.on('message', (message: ReadReply | JobRequest) => 'id' in message && take(message));
  port.postMessage(READY);
}

void serve(parentPort as MessagePort, workerData);
