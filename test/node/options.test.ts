import { expect, onTestFinished, test, vi } from 'vitest';
import * as codecs from '../../src/codecs/index';
import { factorizeLz77 } from '../../src/methods/lz77/index';
import { rePair } from '../../src/methods/repair/index';
import { buildRlzIndex, chooseReference } from '../../src/methods/rlz/index';
import * as node from '../../src/node/index';
import { buildArchive, buildIndex, openArchive } from '../../src/node/main';
import { collect, folderWith } from '../support/archives';

function processWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([message]) => message);
}

test('an unknown option is told to onWarning, or else once to the process, with the name that is meant', async () => {
  const warned = processWarnings();
  const told = [];
  await buildArchive([], { grep_index: true, absent: undefined, onWarning: (message) => told.push(message) });
  expect(told).toEqual(['buildArchive has no option "grep_index", so it is ignored: did you mean grepIndex?']);
  for (const _ of [1, 2]) buildIndex('a', { toString: 1 });
  expect(warned()).toEqual(['buildIndex has no option "toString", so it is ignored']);
});

test('every call that takes options warns of an unknown one, once', async () => {
  const warned = processWarnings();
  const at = folderWith();
  const documents = [{ name: 'a', data: 'some text' }];
  const archive = await openArchive(await buildArchive(documents));
  const ofArchive = (names, ...args) => names.split(' ').map((name) => [name, (odd) => archive[name](...args, odd)]);
  const calls = {
    buildArchive: (odd) => buildArchive(documents, odd),
    writeArchive: (odd) => node.writeArchive(at('a.lzi'), documents, odd),
    openArchive: async (odd) => (await openArchive(at('a.lzi'), odd)).close(),
    addToArchive: (odd) => node.addToArchive(at('a.lzi'), [{ name: 'b', data: 'more' }], odd),
    removeFromArchive: (odd) => node.removeFromArchive(at('a.lzi'), ['b'], odd),
    compactArchive: (odd) => node.compactArchive(at('a.lzi'), odd),
    mergeArchives: (odd) => node.mergeArchives(at('m.lzi'), [at('a.lzi')], odd),
    unpackArchive: (odd) => node.unpackArchive(at('a.lzi'), at('out'), odd),
    serveArchive: async (odd) => (await node.serveArchive(at('a.lzi'), { port: 0, ...odd })).close(),
    planBuild: async (odd) => {
      const { jobs } = await node.planBuild(at('plan'), documents, odd);
      for (let job = 0; job < jobs; job++) await node.buildShard(at('plan'), job);
    },
    joinShards: (odd) => node.joinShards(at('plan'), at('j.lzi'), odd),
    ...Object.fromEntries([
      ...ofArchive('documents verify'),
      ...ofArchive('get stream count locate countByDocument maximalMatches nextBytes grep countLines explain', 'a'),
      ...ofArchive('getMany countMany locateMany documentsWith', ['a']),
      ...ofArchive('topDocuments', 'a', 1),
      ...ofArchive('snippet', { document: 0, start: 0, end: 1 }),
    ]),
    buildIndex: (odd) => buildIndex('a', odd),
    locateInIndex: (odd) => buildIndex('a').locate('a', odd),
    buildRlzIndex: (odd) => buildRlzIndex('a', odd),
    chooseReference: (odd) => chooseReference('a', odd),
    factorizeLz77: (odd) => factorizeLz77('a', odd),
    rePair: (odd) => rePair('a', odd),
    compress: (odd) => codecs.compress('a', { codec: 'lzw', ...odd }),
    decompress: (odd) => codecs.decompress(codecs.compress('a', { codec: 'lzss' }), odd),
    lzwEncode: (odd) => codecs.lzwEncode('a', odd),
    lzssEncode: (odd) => codecs.lzssEncode('a', odd),
    huffmanDecode: (odd) => codecs.huffmanDecode(codecs.huffmanEncode([1]), odd),
  };
  for (const [name, call] of Object.entries(calls)) {
    const result = await call({ [`odd ${name}`]: 1 });
    if (result?.[Symbol.asyncIterator]) await collect(result);
  }
  expect(warned().map((message) => /"odd (\w+)"/.exec(message)?.[1] ?? message)).toEqual(Object.keys(calls));
});

test('explain passes no option of its own on as an unknown one', async () => {
  const archive = await openArchive(await buildArchive([{ name: 'a', data: 'text' }]));
  const warnings = [];
  for (const query of ['count', 'locate', 'grep'])
    await archive.explain('ex', { query, onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([]);
});
