/** Numbers as people read them. */

export function humanBytes(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(bytes * 1.0005, 1)) / 3));
  return `${power === 0 ? Math.round(bytes) : (bytes / 1000 ** power).toPrecision(3)} ${units[power]}`;
}

export function grouped(number: number): string {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

export function humanSeconds(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return whole < 3600 ? `${Math.floor(whole / 60)} min ${whole % 60} s` : `${(seconds / 3600).toFixed(1)} h`;
}

/**
 * An archive's size as a share of its text. Much layout, such as the fields beside a text field, would make that
 * meaningless, and is then left out.
 */
export function shareOfText(
  archiveBytes: number,
  layoutBytes: number,
  textBytes: number,
): { share: string; proviso: string } {
  const isMuch = layoutBytes > archiveBytes / 10;
  const share = percent(archiveBytes - (isMuch ? layoutBytes : 0), textBytes);
  return { share, proviso: isMuch ? ', not counting the layout' : '' };
}
