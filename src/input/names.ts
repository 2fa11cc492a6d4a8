/** The names that an archive derives from a path, whose separator is `/`. */

/** The path as typed, made relative: no segment of it is empty, `.` or `..`. */
export function storedName(path: string): string {
  const kept: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '..') kept.pop();
    else if (segment !== '' && segment !== '.') kept.push(segment);
  }
  return kept.join('/');
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Drops `.gz`, `.bgz` or `.zst`, unless that would leave no file name. */
export function decompressedName(path: string): string {
  const shorter = path.replace(/\.(gz|bgz|zst)$/i, '');
  return /^\.{0,2}$/.test(baseName(shorter)) ? path : shorter;
}

/** In lower case and without its dot, or empty. The version that ends an accession, as in `NC_001563.2`, is none. */
export function extensionOf(path: string): string {
  return /.\.([a-z][a-z0-9]*)$/is.exec(baseName(decompressedName(path)))?.[1].toLowerCase() ?? '';
}

/** The file's name without its folder and the extensions of its format and compression. Other dots stay. */
export function sampleName(path: string): string {
  const name = baseName(decompressedName(path));
  const extension = extensionOf(path);
  return extension === '' ? name : name.slice(0, -extension.length - 1);
}

const UNESCAPED: Readonly<Record<string, string>> = { '\\': '\\', t: '\t', r: '\r', n: '\n' };

/** Undoes the escapes of the CLI's tab-separated output. */
export function unescapeField(text: string): string {
  return text.replace(/\\([\\trn])/g, (_, letter: string) => UNESCAPED[letter]);
}
