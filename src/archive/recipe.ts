/** The options that an archive remembers, so that `add` and `compact` go on as `build` began. */
import { checkData } from '../base/errors';
import { forEachSwitch } from '../indexes/kinds';
import type { BuildOptions } from './build/options';

/** Each field's type. `strings` is one string, or several. */
const FIELD_TYPES = {
  method: 'string',
  level: 'string',
  ...forEachSwitch('boolean'),
  sampling: 'number',
  compact: 'boolean',
  format: 'string',
  textField: 'strings',
  idField: 'string',
  expand: 'boolean',
  memory: 'number',
  reference: 'string',
} as const;

export type Recipe = Pick<BuildOptions, Exclude<keyof typeof FIELD_TYPES, 'reference'>> & {
  /** The name of the reference that the user gave. */
  reference?: string;
};

function hasType(value: unknown, type: string): boolean {
  return type === 'strings' ? [value].flat().every((one) => typeof one === 'string') : typeof value === type;
}

/** Keeps the known fields that are set, in a fixed order. */
function knownFields(recipe: Record<string, unknown>): Recipe {
  const fields = Object.entries(FIELD_TYPES).filter(([field, type]) => hasType(recipe[field], type));
  return Object.fromEntries(fields.map(([field]) => [field, recipe[field]]));
}

export function encodeRecipe(recipe: Recipe): string {
  const { textField } = recipe;
  return JSON.stringify(knownFields({ ...recipe, textField: textField?.length === 1 ? textField[0] : textField }));
}

export function parseRecipe(stored: string): Recipe {
  try {
    return knownFields(JSON.parse(stored));
  } catch {
    checkData(false, 'the stored options are not a JSON object');
  }
}

/** The given options, and for those left out the stored ones. An empty field name undoes a stored one. */
export function withRecipe<Options extends BuildOptions>(stored: string, options: Options): Options {
  const { reference: _, ...recipe } = parseRecipe(stored);
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const merged = { ...recipe, ...given } as Options;
  const textField = String(merged.textField) === '' ? undefined : merged.textField;
  return { ...merged, textField, idField: merged.idField || undefined };
}

/** The stored options that shape stores and indexes, in a form that can be compared. */
export function storeOptionsOf(stored: string): string {
  const { format, textField, idField, expand, memory, reference, ...ofStores } = parseRecipe(stored);
  return encodeRecipe(ofStores);
}
