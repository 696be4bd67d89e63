/** The tabs that GraphiQL opens with. The first two read the demo's data. */
export const EXAMPLE_TABS: readonly string[] = [
  `# Welcome to Kalends. Press Ctrl-Enter to run a query.
# Start the server with --demo to have the flights.
query FlightsInFebruary {
  search(
    index: "flights"
    query: {
      bool: {
        filter: [
          { term: { field: "origin", value: "SFO" } }
          { term: { field: "date._month", value: "2001/02/14 00:00" } }
        ]
      }
    }
    sort: { field: "date", direction: DESC }
    first: 3
  ) {
    totalCount
    nodes {
      id
      source
    }
    pageInfo {
      endCursor
      hasNextPage
    }
  }
}
`,
  `# Counted from accuracy terms, so it costs the same at any size.
query QuakesByDay {
  search(index: "earthquakes") {
    totalCount
    dateHistogram(field: "properties.time", interval: DAY, timeZone: "America/Los_Angeles") {
      start
      count
    }
  }
}
`,
  `# The first write creates the index. Date math is stored as the date that it gives.
mutation WriteADocument {
  indexDocument(
    input: {
      index: "people"
      id: "ada"
      document: {
        name: "Ada"
        birthday: { _value: "2019-01-01||-18y+4M+23d", _type: "datetime" }
        wakeUp: { _value: "06:45", _type: "time" }
      }
    }
  ) {
    result
    version
    document {
      source
      accuracyTerms(field: "birthday") {
        accuracy
        start
      }
    }
  }
}
`,
  `# What an expression means as a bound of a range.
query DateMath {
  from: resolveDate(expression: "now-7d/d", bound: GTE, timeZone: "Europe/Berlin") {
    instant
    local
  }
  to: resolveDate(expression: "now/M", bound: LTE, timeZone: "Europe/Berlin") {
    instant
    local
  }
}
`,
  `query Indexes {
  indexes {
    name
    documentCount
    mappings
  }
}
`,
];
