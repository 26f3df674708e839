const TIME_NAME =
  /time|date|datum|zeit|epoch|utc|日期|时间|日付|日時|年月日|受渡日|^(start|von|from|ts|t|ymd)$/i;
const END_NAME =
  /(?:^|[^a-z])(end|ende|ending|einde?|bis|to|tot|till?|until|fine?|hasta|slutt?|he)(?:$|[^a-z])|^(interval)?end(time|date|zeit)|^eind(tijd|datum)|^(au|à)( |$)|intervalend|^hourending|^settlementdate$/i;
const START_NAME = /start|begin|anfang|\b(from|von|van)\b/i;

/** `GMTIntervalEnd` has three words. */
export function wordsApart(header: string): string {
  return header.replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z])/g, ' ');
}

export const isTimeName = (header: string): boolean => TIME_NAME.test(header);
export const isStartName = (header: string): boolean => START_NAME.test(header);
export const isEndName = (header: string): boolean => END_NAME.test(wordsApart(header));
