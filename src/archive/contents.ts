/** An opened archive's parts, which the reader, the restorer and the checker share. */
import type { ContainerReader } from './container/container-reader';
import { Directory } from './names/directory';
import { ShardedText, type TextBudget } from './shards/sharded-text';

export class Contents {
  readonly directory: Directory;
  readonly text: ShardedText;

  constructor(
    readonly container: ContainerReader,
    budget: TextBudget,
  ) {
    this.directory = new Directory(container);
    this.text = new ShardedText(container, this.directory.table, budget);
  }
}
