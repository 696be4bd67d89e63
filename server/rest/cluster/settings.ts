import { KalendsError } from '../../common/errors.ts';
import { printDuration } from '../../dates/duration.ts';
import { DEFAULT_SERVER_SETTINGS, type ServerSettings } from '../../engine/catalog/catalog.ts';
import { readServerSettings, updateServerSettings } from '../../engine/catalog/server-settings.ts';
import { SERVER_LACKING, SERVER_TUNING } from '../../engine/catalog/settings/server-tables.ts';
import { readByTable } from '../../engine/catalog/settings/table.ts';
import { flatten } from '../../json/dotted.ts';
import { JsonReader } from '../../json/reader.ts';
import type { JsonObject } from '../../json/value.ts';
import { CATALOG_CHANGE_PARAMS } from '../indices/common.ts';
import { renderSettings } from '../indices/settings-json.ts';
import { Members } from '../members.ts';
import type { Route } from '../route.ts';
import { readTimeout } from '../search/body.ts';

/** The boolean settings, by their names in Elasticsearch. */
const SWITCHES = Object.entries({
  'action.auto_create_index': 'autoCreateIndex',
  'action.destructive_requires_name': 'destructiveRequiresName',
} as const);
const SEARCH_TIMEOUT = 'search.default_search_timeout';
const KEPT_SETTINGS = { ...SERVER_TUNING, ...SERVER_LACKING };
const DEFAULTS = {
  ...Object.fromEntries(SWITCHES.map(([name, key]) => [name, DEFAULT_SERVER_SETTINGS[key]])),
  [SEARCH_TIMEOUT]: '-1',
};

export const clusterSettingsRoutes: readonly Route[] = [
  {
    methods: ['GET'],
    paths: ['/_cluster/settings'],
    params: [...CATALOG_CHANGE_PARAMS, 'flat_settings', 'include_defaults'],
    async handle({ context, params }) {
      const settings = await readServerSettings(context);
      const { defaultSearchTimeout, tuning } = settings;
      const switched = SWITCHES.filter(([, key]) => settings[key] !== DEFAULT_SERVER_SETTINGS[key]);
      const persistent = present({
        ...Object.fromEntries(switched.map(([name, key]) => [name, settings[key]])),
        [SEARCH_TIMEOUT]: defaultSearchTimeout === undefined ? null : printDuration(defaultSearchTimeout),
        ...tuning,
      });
      const unset = Object.entries(DEFAULTS).filter(([name]) => !(name in persistent));
      const defaults = params.boolean('include_defaults')
        ? renderSettings(Object.fromEntries(unset), params)
        : undefined;
      return { body: { persistent: renderSettings(persistent, params), transient: {}, defaults } };
    },
  },
  {
    methods: ['PUT'],
    paths: ['/_cluster/settings'],
    params: [...CATALOG_CHANGE_PARAMS, 'flat_settings'],
    takesBody: true,
    async handle({ context, params, body }) {
      const scopes = new Members(body.reader(), ['persistent', 'transient']);
      const given = (scope: string): JsonObject =>
        Object.fromEntries(flatten(scopes.get(scope)?.object() ?? {}));
      const [persistent, transient] = [given('persistent'), given('transient')];
      await updateServerSettings(context, readChanges({ ...persistent, ...transient }));
      return {
        body: {
          acknowledged: true,
          persistent: renderSettings(present(persistent), params),
          transient: renderSettings(present(transient), params),
        },
      };
    },
  },
];

function present(settings: Partial<JsonObject>): JsonObject {
  return Object.fromEntries(
    Object.entries(settings).flatMap(([name, value]) =>
      value === null || value === undefined ? [] : [[name, value]],
    ),
  );
}

/** A `null` restores the default. */
function readChanges(settings: JsonObject): Partial<ServerSettings> {
  const reader = new JsonReader(settings, 'settings', 'INVALID_ARGUMENT');
  const members = reader.members();
  if (members.size === 0) {
    throw new KalendsError('INVALID_REQUEST', 'The request has no settings.', {
      hint: 'Put them under "persistent".',
    });
  }
  const own = Object.keys(DEFAULTS);
  const tuning = [...members]
    .filter(([name]) => !own.includes(name))
    .map((member) => [member[0], readByTable(KEPT_SETTINGS, reader, member, own)] as const);
  const switches = SWITCHES.flatMap(([name, key]) => {
    const member = members.get(name);
    return member
      ? [[key, member.value === null ? DEFAULT_SERVER_SETTINGS[key] : member.boolean()] as const]
      : [];
  });
  const timeout = members.get(SEARCH_TIMEOUT);
  const millis = !timeout || timeout.value === null ? Infinity : readTimeout(timeout);
  return {
    tuning: Object.fromEntries(tuning),
    ...(timeout && { defaultSearchTimeout: millis === Infinity ? undefined : millis }),
    ...Object.fromEntries(switches),
  };
}
