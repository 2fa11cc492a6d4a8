/** The names that an archive derives from a path, whose separator is `/`. */
import type { Compression } from './compression/magic';

/** The path as typed, made relative: no segment of it is empty, `.` or `..`. */
export function storedName(path: string): string {
  const kept: string[] = [];
  for (const segment of path.split('/')) {
    if (segment === '..') kept.pop();
    else if (segment !== '' && segment !== '.') kept.push(segment);
  }
  return kept.join('/');
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** With the slash at its end, or empty. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** Drops a suffix, unless that would leave no file name. */
function without(suffix: RegExp, path: string): string {
  const shorter = path.replace(suffix, '');
  return /^\.{0,2}$/.test(baseName(shorter)) ? path : shorter;
}

/** Also that of zstd. The samples of stored files depend on this list, so it cannot grow. */
function withoutGzipSuffix(path: string): string {
  return without(/\.(gz|bgz|zst)$/i, path);
}

const OWN_SUFFIXES: Partial<Record<Compression, RegExp>> = {
  xz: /\.xz$/i,
  bzip2: /\.bz2?$/i,
  lz4: /\.lz4$/i,
  '.Z': /\.z$/i,
  brotli: /\.br$/i,
};

/** The name of a file once it is decompressed. */
export function withoutSuffixOf(compression: Compression, path: string): string {
  const suffix = OWN_SUFFIXES[compression];
  return suffix?.test(path) ? without(suffix, path) : withoutGzipSuffix(path);
}

/** The name that a file may have been stored under, whichever compression it had. */
export function decompressedName(path: string): string {
  return withoutSuffixOf(
    (Object.keys(OWN_SUFFIXES) as Compression[]).find((one) => OWN_SUFFIXES[one]?.test(path)) ?? 'gzip',
    path,
  );
}

/** The folder of a container's members: `a.tgz` is short for `a.tar.gz`, and gives `a.tar`. */
export function containerName(path: string): string {
  return path.replace(/\.(tgz|taz|tbz2?|txz|tzst)$/i, '.tar');
}

/** In lower case and without its dot, or empty. The version that ends an accession, as in `NC_001563.2`, is none. */
export function extensionOf(path: string): string {
  return /.\.([a-z][a-z0-9]*)$/is.exec(baseName(withoutGzipSuffix(path)))?.[1].toLowerCase() ?? '';
}

/** The file's name without its folder and the extensions of its format and compression. Other dots stay. */
export function sampleName(path: string): string {
  const name = baseName(withoutGzipSuffix(path));
  const extension = extensionOf(path);
  return extension === '' ? name : name.slice(0, -extension.length - 1);
}

const UNESCAPED: Readonly<Record<string, string>> = { '\\': '\\', t: '\t', r: '\r', n: '\n' };

/** Undoes the escapes of the CLI's tab-separated output. */
export function unescapeField(text: string): string {
  return text.replace(/\\([\\trn])/g, (_, letter: string) => UNESCAPED[letter]);
}
