/** ISO 639-2 codes, which Matroska's older language field holds. Players that know the newer field use the whole tag. */
const CODES =
  `afr alb amh ara arm aze baq bel ben bos bul bur cat chi cze dan dut eng epo est fin fre geo ger gle glg gre
guj heb hin hrv hun ice ind ita jav jpn kan kaz khm kor kur lao lat lav lit mac mal mar may mlt mon nep nno nob nor pan
per pol por rum rus sin slo slv spa srp swa swe tam tel tgl tha tur ukr urd uzb vie wel yid zul`.split(/\s/);

/** The BCP 47 form of a language as containers and people spell it: `jpn` is `ja`. Undefined if it is not one. */
export function languageTag(text: string): string | undefined {
  try {
    return /^[a-z]{2,3}([-_]|$)/i.test(text) ? Intl.getCanonicalLocales(text.replaceAll('_', '-'))[0] : undefined;
  } catch {
    return undefined;
  }
}

export function threeLetterCode(tag: string): string {
  const [language] = (languageTag(tag) ?? 'und').split('-');
  return language.length === 3 ? language : (CODES.find((code) => languageTag(code) === language) ?? 'und');
}
