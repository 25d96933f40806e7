/** The colour names of TTML and WebVTT, which are those of HTML 4, and orange. */
const NAMED = new Map(
  Object.entries({
    ...{ black: '000000', silver: 'c0c0c0', gray: '808080', grey: '808080', white: 'ffffff', maroon: '800000' },
    ...{ red: 'ff0000', purple: '800080', fuchsia: 'ff00ff', magenta: 'ff00ff', green: '008000', lime: '00ff00' },
    ...{ olive: '808000', yellow: 'ffff00', navy: '000080', blue: '0000ff', teal: '008080', aqua: '00ffff' },
    ...{ cyan: '00ffff', orange: 'ffa500' },
  }),
);

export function namedColor(name: string): string | undefined {
  const hex = NAMED.get(name);
  return hex && `#${hex}`;
}

/** `#rrggbb` for a name, `#rgb`, `#rrggbb`, `#rrggbbaa`, bare hex digits or `rgb(…)`. Opacity is dropped. */
export function parseColor(text: string): string | undefined {
  const color = text.trim().toLowerCase();
  const long = /^#?([\da-f]{6})(?:[\da-f]{2})?$/.exec(color);
  if (long) return `#${long[1]}`;
  if (/^#[\da-f]{3}$/.test(color)) return color.replace(/[\da-f]/g, '$&$&');
  const channels = /^rgba?\( *(\d{1,3}) *, *(\d{1,3}) *, *(\d{1,3})/.exec(color)?.slice(1);
  if (!channels) return namedColor(color);
  return `#${channels.map((channel) => Math.min(255, +channel).toString(16).padStart(2, '0')).join('')}`;
}
