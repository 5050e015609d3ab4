# The same network as square.csv.
Creator "lrpcsim"
graph [
  node [ id 0 label "Z&uuml;rich" ]
  node [ id 1 label "Gen&#232;ve" ]
  node [ id 2 label "Le Mans" graphics [ x 10.0 y -4.5 ] ]
  node [ id 3 label "Köln" ]
  edge [ source 0 target 1 LinkSpeed "1" LinkSpeedUnits "G" delay "1.5 ms" loss 0.02 ]
  edge [ source 1 target 2 LinkSpeedRaw 2500000000.0 delay_ms 2.25 loss 1.E-03 ]
  edge [ source 2 target 3 rate "155.52 Mbit/s" length_km 600 loss 0 ]
  edge [ source 3 target 0 bandwidth_gbps 10 latency "2ms" loss "5%" ]
]
