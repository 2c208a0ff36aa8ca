domain: "[N] -> { S1[i] : 0 <= i < N; S2[i, j] : 0 <= j <= i <= N - 1 }"
child:
  context: "[N] -> { [] : N >= 0 }"
  child:
    schedule: "[N] -> L_0[{ S1[i] -> [(i)]; S2[i, j] -> [(i)] }]"
    permutable: 1
    coincident: [ 1 ]
    child:
      sequence:
      - filter: "{ S1[i] }"
      - filter: "{ S2[i, j] }"
        child:
          mark: "inner"
          child:
            schedule: "[{ S2[i, j] -> [(j)] }]"
