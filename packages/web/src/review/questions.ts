import { detach, type FieldFormats, getField, type Row } from '@rowpipe/core';
import type { Question, ValueFormat } from '../api/views.ts';
import type { Field } from '../fields/field.ts';
import { matchedColumns, type Upload } from '../uploads/upload.ts';
import { readAs } from '../uploads/upload-source.ts';

const FORMATS: Readonly<Record<Question['subject'], readonly ValueFormat[]>> = {
  number: ['.', ','],
  date: ['dmy', 'mdy'],
};
const SUBJECTS: Readonly<Record<string, Question['subject']>> = { AMBIGUOUS_NUMBER: 'number', AMBIGUOUS_DATE: 'date' };
const MAY_BE_THOUSANDS = /^\D*[1-9]\d{0,2}[.,]\d{3}\D*$/;

function questionOf({ name }: Field, subject: Question['subject'], example: string): Question {
  const readings = FORMATS[subject].flatMap((format) => {
    const value = readAs(example, format);
    return value === undefined ? [] : { format, value };
  });
  return { field: name, subject, example: detach(example), readings };
}

/** Finds the fields whose format the whole file leaves open: those that a check rejects for it, or only assumes. */
export class Questions {
  readonly #asked: Map<string, Question>;
  readonly #examples = new Map<Field, string>();
  readonly #numbers: readonly Field[];

  constructor(upload: Upload) {
    // An answered question does not come up again, but its answer may still be changed.
    const answered = upload.questions.filter(({ field }) => Object.hasOwn(upload.formats, field));
    this.#asked = new Map(answered.map((question) => [question.field, question]));
    const fields = matchedColumns(upload).map(({ field }) => field);
    this.#numbers = fields.filter(({ kind, converted }) => !converted && (kind === 'number' || kind === 'integer'));
  }

  seeRows(rows: readonly Row[]): void {
    for (const field of this.#numbers) {
      for (let at = 0; at < rows.length && !this.#examples.has(field); at++) {
        const value = getField(rows[at], field.name);
        if (typeof value === 'string' && MAY_BE_THOUSANDS.test(value)) this.#examples.set(field, detach(value));
      }
    }
  }

  seeProblem(field: Field, code: string, text: string): void {
    const subject = SUBJECTS[code];
    if (!subject || this.#asked.get(field.name)?.readings.length === 2) return;
    const question = questionOf(field, subject, text);
    if (question.readings.length > (this.#asked.get(field.name)?.readings.length ?? 0))
      this.#asked.set(field.name, question);
  }

  list(inferred: FieldFormats = {}): Question[] {
    for (const [field, example] of this.#examples) {
      const isAssumed = field.targets.some((target) => Object.hasOwn(inferred, target) && inferred[target].assumed);
      if (isAssumed) this.seeProblem(field, 'AMBIGUOUS_NUMBER', example);
    }
    return [...this.#asked.values()];
  }
}
