start: 40
end: 190
indent: "\t"
context: '[N] -> {  : N >= 0 }'
schedule: '{ domain: "[N] -> { S1[i] : 0 <= i < N; S2[i, j] : 0 <= j <= i < N; K[]
  }", child: { sequence: [ { filter: "{ S1[i]; S2[i, j] }", child: { schedule: "L_0[{
  S1[i] -> [(i)]; S2[i, j] -> [(i)] }]", child: { sequence: [ { filter: "{ S1[i] }"
  }, { filter: "{ S2[i, j] }", child: { schedule: "L_1[{ S2[i, j] -> [(j)] }]" } }
  ] } } }, { filter: "{ K[] }" } ] } }'
arrays:
- context: '{  :  }'
  extent: '[N] -> { L[i0, i1] : i0 >= 0 and 0 <= i1 < N }'
  element_type: double
  element_size: 8
- context: '{  :  }'
  extent: '[N] -> { x[i0] : 0 <= i0 <= 1023 }'
  element_type: int
  element_size: 4
statements:
- line: 4
  domain: '[N] -> { S1[i] : 0 <= i <= -1 + N }'
  body:
    type: expression
    expr:
      type: op
      operation: =
      arguments:
      - type: access
        index: '[N] -> { S1[i] -> y[(i)] }'
        read: 0
        write: 1
      - type: int
        value: 0
- line: 6
  domain: '[N] -> { S2[i, j] : 0 <= j <= i < N }'
  body:
    type: expression
    expr:
      type: op
      operation: +=
      arguments:
      - type: access
        index: '[N] -> { S2[i, j] -> y[(i)] }'
        read: 1
        write: 1
      - type: op
        operation: '*'
        arguments:
        - type: access
          index: '[N] -> { S2[i, j] -> L[(i), (j)] }'
          read: 1
          write: 0
        - type: access
          index: '[N] -> { S2[i, j] -> x[(j)] }'
          read: 1
          write: 0
- line: -1
  domain: '[N] -> { K[] }'
  body:
    type: expression
    expr:
      type: op
      operation: kill
      arguments:
      - type: access
        killed: '[N] -> { K[] -> x[o0] : 0 <= o0 <= 1023 }'
        index: '[N] -> { K[] -> x[] }'
        kill: 1
