/** What a program that only reads prints, to show that it saw every row. */
export class Counter {
  rows = 0;
  letters = 0;

  add({ customer }) {
    this.rows++;
    this.letters += customer.length;
  }
}
