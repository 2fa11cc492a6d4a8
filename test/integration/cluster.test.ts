import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { Queue } from 'bullmq';
import { expect, test } from 'vitest';
import { folderWith } from '../support/archives';
import { noise, seededRandom } from '../support/texts';
import { attempt, runner, start } from './programs';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function startRedis(folder) {
  const port = await freePort();
  await start(folder, 'redis-server', '--bind', '127.0.0.1', '--port', port, '--save', '').says(/Ready to accept/);
  return { port, url: `redis://127.0.0.1:${port}` };
}

async function startWorker(folder, url) {
  const worker = start(folder, 'lzindex', 'worker', '--redis', url);
  await worker.says(/waiting for jobs/);
  return worker;
}

test('two workers, one of them killed in a job, give the local archive and the local answers', async () => {
  const at = folderWith({
    text: noise(seededRandom(), 14_000_000, 'abcdefgh \n'),
    patterns: 'abcdef\nhhhhh\nabsent\nbadge\n',
  });
  const run = runner(at());
  const { url } = await startRedis(at());
  const flags = ['--memory', '192M', '--level', 'fast', '--index'];
  const doomed = await startWorker(at(), url);
  const build = start(at(), 'lzindex', 'build', 'text', '-o', 'far.lzi', '--redis', url, ...flags);
  await doomed.says(/working on job 0/);
  doomed.child.kill('SIGKILL');
  const others = [await startWorker(at(), url), await startWorker(at(), url)];
  expect(await build.status, build.output()).toBe(0);
  expect(others.map((worker) => worker.output()).join()).toContain('working on job 0');

  run('lzindex', 'build', 'text', '-o', 'near.lzi', ...flags);
  expect(readFileSync(at('far.lzi')).equals(readFileSync(at('near.lzi')))).toBe(true);
  for (const command of ['count', 'locate']) {
    expect(run('lzindex', command, 'far.lzi', '-f', 'patterns', '--redis', url)).toBe(
      run('lzindex', command, 'near.lzi', '-f', 'patterns'),
    );
  }
  expect(readdirSync(at()).sort()).toEqual(['far.lzi', 'near.lzi', 'patterns', 'text']);
  others[0].child.kill('SIGTERM');
  expect(await others[0].status).toBe(0);
});

test('a worker refuses jobs that lead outside its folder', async () => {
  const at = folderWith({ text: 'some text' });
  runner(at())('lzindex', 'plan', 'text', '-o', 'outside');
  const before = readdirSync(at('outside'));
  mkdirSync(at('shared'));
  symlinkSync(at('outside'), at('shared/link'));
  const { port, url } = await startRedis(at());
  const worker = await startWorker(at('shared'), url);
  const queue = new Queue('lzindex', { connection: { host: '127.0.0.1', port } });
  for (const relative of ['../outside', at('outside'), 'link'])
    await queue.add('build', { folder: { relative, absolute: at('outside') }, job: 0 });
  await queue.close();
  await worker.says(/(is not in this worker's shared folder.*){3}/s);
  expect(readdirSync(at('outside'))).toEqual(before);
});

test('a missing Redis, and the lack of a worker, get a clear message', async () => {
  const at = folderWith({ text: 'some text' });
  const failure = (...args) => {
    const { status, stderr } = attempt(at(), 'lzindex', args);
    return `${status} ${stderr}`;
  };
  const closed = `redis://:hidden@127.0.0.1:${await freePort()}`;
  expect(failure('build', 'text', '-o', 'a.lzi', '--redis', closed)).toMatch(
    /^2 lzindex: cannot reach Redis at redis:\/\/127/,
  );
  expect(failure('worker', '--redis', closed)).toMatch(/^2 lzindex: cannot reach Redis/);
  expect(failure('build', 'text', '-o', 'a.lzi', '--redis', (await startRedis(at())).url)).toMatch(
    /^2 lzindex: no worker is listening/,
  );
  expect(readdirSync(at())).toEqual(['text']);
});
