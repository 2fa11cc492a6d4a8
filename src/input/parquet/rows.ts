/**
 * Puts rows together from their columns, as JSON. The schema is compiled into one function for each field, which takes
 * the field's next value from the columns under it. The first of those tells where it is null, and where a list ends.
 */
import type { SchemaTree } from 'hyparquet';
import { MIB } from '../../base/bytes';
import { MOST_RECORD_BYTES } from '../limits';
import type { Reporter } from '../reporter';
import { StreamFault } from '../streams/framing';
import { Column, UNEVEN_COLUMNS } from './column';
import type { Leaf } from './pages';
import { formatOf } from './values';
import { keysOf, variantMembers, variantToJson } from './variant';

/** Levels are held in bytes. */
const HIGHEST_LEVEL = 255;

/** A field of the schema, with the levels at which it is present and at which it repeats. */
interface Field extends Leaf {
  children: Field[];
  columns: Column[];
}

type Read<Value = string> = () => Value;

function fieldOf({ element, children, path }: SchemaTree, parent?: Leaf): Field {
  const kind = parent ? element.repetition_type : 'REQUIRED';
  const leaf = {
    element,
    definition: (parent?.definition ?? 0) + (kind === 'REQUIRED' ? 0 : 1),
    repetition: (parent?.repetition ?? 0) + (kind === 'REPEATED' ? 1 : 0),
  };
  if (parent && element.name === undefined) throw new Error('a field has no name');
  if (leaf.definition > HIGHEST_LEVEL) throw new Error('its fields are nested too deeply');
  const fields = children.map((child) => fieldOf(child, leaf));
  const isColumn = parent && fields.length === 0 && element.type;
  const columns = isColumn ? [new Column(JSON.stringify(path.join('.')), leaf)] : fields.flatMap((one) => one.columns);
  return { ...leaf, children: fields.filter((one) => one.columns.length > 0), columns };
}

/** Passes the field if it is null, or an empty list. */
function skipIfAbsent({ columns, definition }: Field): boolean {
  if (columns[0].definition >= definition) return false;
  for (const column of columns) column.skip(definition);
  return true;
}

function optional<Value>(field: Field, read: Read<Value>): Read<Value | undefined> {
  return field.element.repetition_type === 'OPTIONAL' ? () => (skipIfAbsent(field) ? undefined : read()) : read;
}

/** The values of a repeated field, with commas between them and `brackets` round them. */
function repeated(field: Field, read: Read, brackets = '[]'): Read {
  const { columns, repetition } = field;
  return () => {
    if (skipIfAbsent(field)) return brackets;
    let text = read();
    while (columns[0].repetition === repetition) {
      text += `,${read()}`;
      if (text.length > MOST_RECORD_BYTES)
        throw new StreamFault('LIMIT', `a row may have at most ${MOST_RECORD_BYTES / MIB} MiB as JSON`);
    }
    return brackets[0] + text + brackets[1];
  };
}

/** The repeated field within a list or a map. Old files mark a map as its entries should be marked. */
function entriesOf({ element, children }: Field, kind: 'LIST' | 'MAP'): Field | undefined {
  const type = element.logical_type?.type ?? element.converted_type?.replace('_KEY_VALUE', '');
  const fits = type === kind && children.length === 1 && children[0].element.repetition_type === 'REPEATED';
  return fits ? children[0] : undefined;
}

/** The field of a list's elements. In old files that is the repeated field itself, which the format tells by these signs. */
function elementOf(list: Field, entries: Field): Field {
  const { children, element } = entries;
  const isOld =
    children.length !== 1 ||
    children[0].element.repetition_type === 'REPEATED' ||
    ['array', `${list.element.name}_tuple`].includes(element.name);
  return isOld ? { ...entries, element: { ...element, repetition_type: 'REQUIRED' } } : children[0];
}

function childNamed({ children }: Field, name: string): Field | undefined {
  return children.find(({ element }) => element.name === name);
}

class RowCompiler {
  /** The keys that the variant being read refers to. */
  private variantKeys: readonly string[] = [];

  constructor(private readonly reporter: Reporter) {}

  struct({ children }: Field): Read {
    const keys = children.map(({ element }, i) => `${i > 0 ? ',' : ''}${JSON.stringify(element.name)}:`);
    const reads = children.map((child) => this.field(child));
    return () => {
      let text = '{';
      for (let i = 0; i < reads.length; i++) text += keys[i] + reads[i]();
      return `${text}}`;
    };
  }

  private field(field: Field): Read {
    if (field.element.repetition_type === 'REPEATED') return repeated(field, this.value(field));
    const read = optional(field, this.value(field));
    return () => read() ?? 'null';
  }

  /** One value of a field that is present. */
  private value(field: Field): Read {
    if (field.children.length === 0) {
      const [column] = field.columns;
      const format = formatOf(field.element, () => {
        const problem = `the column ${column.name} holds strings that are not UTF-8, whose bad bytes become U+FFFD`;
        this.reporter.warnOnce('strings that are not UTF-8', problem);
      });
      return () => format(column.take());
    }
    const list = entriesOf(field, 'LIST');
    if (list) return repeated(list, this.field(elementOf(field, list)));
    const map = entriesOf(field, 'MAP');
    if (map && [1, 2].includes(map.children.length)) return repeated(map, this.entry(map), '{}');
    const metadata = field.element.logical_type?.type === 'VARIANT' && childNamed(field, 'metadata');
    return metadata ? this.variant(field, metadata) : this.struct(field);
  }

  /** JSON has only strings for keys, so any other key becomes the string of its JSON. */
  private entry({ children }: Field): Read {
    const [readKey, readValue] = children.map((child) => this.field(child));
    return () => {
      const key = readKey();
      return `${key.startsWith('"') ? key : JSON.stringify(key)}:${readValue ? readValue() : 'null'}`;
    };
  }

  private bytes(field: Field | undefined): Read<Uint8Array | undefined> {
    return field ? optional(field, () => field.columns[0].take() as Uint8Array) : () => undefined;
  }

  private variant(field: Field, metadata: Field): Read {
    const readMetadata = this.bytes(metadata);
    const read = this.shredded(field);
    let last: Uint8Array | undefined;
    let keys: readonly string[] = [];
    return () => {
      const bytes = readMetadata();
      if (bytes && bytes !== last) [last, keys] = [bytes, keysOf(bytes)];
      this.variantKeys = keys;
      return read() ?? 'null';
    };
  }

  /** A variant is binary in `value`, or in columns under `typed_value`. An object may be partly in each. */
  private shredded(field: Field): Read<string | undefined> {
    const readBinary = this.bytes(childNamed(field, 'value'));
    const typed = childNamed(field, 'typed_value');
    const readTyped = typed ? optional(typed, this.typed(typed)) : () => undefined;
    return () => {
      const [binary, json] = [readBinary(), readTyped()];
      if (!binary) return json;
      if (!json?.startsWith('{')) return json ?? variantToJson(binary, this.variantKeys);
      return `{${[...variantMembers(binary, this.variantKeys), json.slice(1, -1)].filter(Boolean).join(',')}}`;
    };
  }

  private typed(field: Field): Read {
    if (field.children.length === 0) return this.value(field);
    const part = (group: Field): Read<string | undefined> => optional(group, this.shredded(group));
    const list = entriesOf(field, 'LIST');
    if (list) {
      const read = part(elementOf(field, list));
      return repeated(list, () => read() ?? 'null');
    }
    const members = field.children.map((child): Read<string | undefined> => {
      const [key, read] = [JSON.stringify(child.element.name), part(child)];
      return () => {
        const json = read();
        return json && `${key}:${json}`;
      };
    });
    return () => `{${members.flatMap((read) => read() ?? []).join(',')}}`;
  }
}

/** `readRow` needs a row loaded in each column. */
export function compileRows(schema: SchemaTree, reporter: Reporter): { columns: Column[]; readRow: Read } {
  const root = fieldOf(schema);
  const { columns } = root;
  const read = new RowCompiler(reporter).struct(root);
  const readRow = (): string => {
    const row = read();
    for (const column of columns) if (column.repetition !== 0) throw new Error(UNEVEN_COLUMNS);
    return row;
  };
  return { columns, readRow };
}
