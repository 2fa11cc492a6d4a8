/** What long commands share: a progress bar on a terminal, a tidy exit on Ctrl-C, and a closing summary. */
import { statSync } from 'node:fs';
import type { BuildSummary, Progress } from '../archive/types';
import { counted, humanBytes, humanSeconds, percent } from '../base/figures';
import { undoAll } from '../node/files/cleanup';
import { isTerminal, printJson, say, warn } from './output';

const BAR_WIDTH = 30;

export interface Task {
  onProgress?: (progress: Progress) => void;
  onWarning: (message: string) => void;
}

function drawBar({ done, total }: Progress, seconds: number): string {
  const rate = done / seconds;
  const pace = done > 0 ? `${humanBytes(rate)}/s` : humanSeconds(seconds);
  if (!total) return `${humanBytes(done)}  ${pace}`;
  const filled = Math.round((BAR_WIDTH * Math.min(done, total)) / total);
  const left = done > 0 ? `  ${humanSeconds(Math.max(0, total - done) / rate)} left` : '';
  return `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${percent(done, total)} of ${humanBytes(total)}  ${pace}${left}`;
}

/** A signal still ends the process, but after the library has cleaned up. */
export async function runTask<Result>(work: (task: Task) => Promise<Result>): Promise<Result> {
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) {
    // The listener stays until then, or a second signal would cut the cleaning short.
    process.on(signal, () => {
      undoAll();
      process.removeAllListeners(signal).kill(process.pid, signal);
    });
  }
  if (!isTerminal(2)) return work({ onWarning: warn });
  const { SingleBar } = (await import('cli-progress')).default;
  const began = performance.now();
  let progress: Progress = { done: 0, total: undefined };
  const format = (): string => drawBar(progress, (performance.now() - began) / 1000);
  const bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, forceRedraw: true, gracefulExit: false });
  bar.start(1, 0);
  try {
    return await work({
      onWarning: warn,
      onProgress(now) {
        progress = now;
        bar.update(0);
      },
    });
  } finally {
    bar.stop();
  }
}

type Write = (task: Task) => Promise<BuildSummary>;

/**
 * Runs a command that writes an archive, and says what the archive then holds. The archive is not compared with its
 * text, which may be a small part of what it keeps. `remark` may compare it with the input.
 */
export async function runWriter(
  path: string,
  json: boolean | undefined,
  work: Write,
  remark: (archiveBytes: number) => string = () => '',
): Promise<void> {
  const began = performance.now();
  const summary = await runTask(work);
  if (json) return printJson(summary);
  const { documents, textBytes, archiveBytes } = summary;
  const sizes = `${humanBytes(textBytes)} of text in ${humanBytes(archiveBytes)}${remark(archiveBytes)}`;
  say(`${path}: ${counted(documents, 'document')}, ${sizes}, ${humanSeconds((performance.now() - began) / 1000)}`);
}

/**
 * As `runWriter`, and compares the archive with the input files as they were given. `sizeBefore` is asked at the first
 * report of progress, when the lock is held and nothing has been written.
 */
export function runBuild(path: string, json: boolean | undefined, work: Write, sizeBefore = () => 0): Promise<void> {
  let before: number | undefined;
  let input = 0;
  const watched: Write = (task) =>
    work({
      ...task,
      onProgress(progress) {
        before ??= sizeBefore();
        input = progress.total ?? progress.done;
        task.onProgress?.(progress);
      },
    });
  return runWriter(path, json, watched, (archiveBytes) => {
    const written = archiveBytes - (before ?? 0);
    if (input === 0 || written <= 0) return '';
    return ` (${before ? `${humanBytes(written)} more, ` : ''}${percent(written, input)} of the ${humanBytes(input)} of input)`;
  });
}

/** The same for what the archive gains. */
export function runAdd(path: string, json: boolean | undefined, work: Write): Promise<void> {
  return runBuild(path, json, work, () => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
}
