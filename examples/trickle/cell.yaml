# Every node hears every other, and no frame is lost:
# pirrus sweep cell.yaml --module trickle.ts --vary topology.nodes=10,50,200
duration: 6400s # 100 of the longest intervals
topology: { nodes: 10, spacing: 1m }
radio: { range: 250m }
# No new version comes in that time.
data: { interval: 10y }
