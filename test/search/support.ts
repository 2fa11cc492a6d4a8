/** Lets small inputs take every way of searching, and cross every border of each. */
import { JobClient, serveJobs } from '../../src/search/run/threads';

export function smallSizes(random) {
  const either = (...choices) => choices[random(choices.length)];
  return {
    window: either(5, 64, 1000),
    longestScanned: either(3, 1024),
    lineReach: either(1, 8),
    hitsPerCall: either(3, 1000),
    hitsPerArray: either(2, 1000),
    waitingHits: either(5, 1e6),
    patternsPerPass: either(2, 1000),
    waitingBytes: either(1, 1e6),
    seedGap: either(1, 40),
    leastJobMicros: either(5, 1e6),
    threadedMicros: 0,
    bias: either(1e-9, 1e-9, 1, 1e9),
  };
}

/** Stands in for two threads, by messages that are copied and come late. Returns the jobs and queries that they were sent. */
export function withThreads(archive) {
  const [jobs, specs] = [[], []];
  const later = (receive) => (message) => {
    const copy = structuredClone(message);
    setImmediate(() => receive(copy));
  };
  const thread = async (text) => {
    const take = serveJobs(
      text,
      later((reply) => client.receive(reply)),
    );
    const send = (request) => {
      if (request.job) jobs.push(request.job);
      if (request.spec) specs.push(request.spec);
      take(request);
    };
    const client = new JobClient(later(send), { read: 0, decoded: 0 }, () => {});
    return client;
  };
  archive.host = { startThreads: async ({ text }) => [thread(text), thread(text)] };
  return { jobs, specs };
}
