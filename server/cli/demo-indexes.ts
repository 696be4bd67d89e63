import type { JsonObject } from '../json/value.ts';

export interface DemoIndex {
  readonly name: string;
  /** A file in the vega-datasets package. */
  readonly file: string;
  /** The member that holds the rows, when the file is not a plain list. */
  readonly rowsAt?: string;
  readonly properties: JsonObject;
}

function fieldsOf(type: string, ...names: string[]): JsonObject {
  return Object.fromEntries(names.map((name) => [name, { type }]));
}

const TEXT_AND_KEYWORD = { type: 'text', fields: { keyword: { type: 'keyword' } } };
const EPOCH_MILLIS = { type: 'date', format: 'epoch_millis||strict_date_optional_time' };

export const DEMO_INDEXES: readonly DemoIndex[] = [
  {
    name: 'flights',
    file: 'flights-20k.json',
    properties: {
      date: { type: 'date', format: 'yyyy/MM/dd HH:mm' },
      ...fieldsOf('integer', 'delay', 'distance'),
      ...fieldsOf('keyword', 'origin', 'destination'),
    },
  },
  {
    name: 'movies',
    file: 'movies.json',
    properties: {
      'Release Date': { type: 'date', format: 'MMM dd yyyy' },
      Title: TEXT_AND_KEYWORD,
      Director: TEXT_AND_KEYWORD,
      ...fieldsOf('keyword', 'MPAA Rating', 'Distributor', 'Source', 'Major Genre', 'Creative Type'),
      ...fieldsOf('long', 'US Gross', 'Worldwide Gross', 'US DVD Sales', 'Production Budget'),
      ...fieldsOf('integer', 'Running Time min', 'Rotten Tomatoes Rating', 'IMDB Votes'),
      ...fieldsOf('double', 'IMDB Rating'),
    },
  },
  {
    name: 'earthquakes',
    file: 'earthquakes.json',
    rowsAt: 'features',
    properties: {
      properties: {
        properties: {
          time: EPOCH_MILLIS,
          updated: EPOCH_MILLIS,
          ...fieldsOf('text', 'title', 'place', 'ids', 'sources', 'types'),
          ...fieldsOf('keyword', 'type', 'status', 'alert', 'net', 'code', 'magType', 'url', 'detail'),
          ...fieldsOf('double', 'mag', 'cdi', 'mmi', 'dmin', 'rms', 'gap'),
          ...fieldsOf('integer', 'tz', 'felt', 'tsunami', 'sig', 'nst'),
        },
      },
      geometry: { properties: { type: { type: 'keyword' }, coordinates: { type: 'double' } } },
      ...fieldsOf('keyword', 'id', 'type'),
    },
  },
];
