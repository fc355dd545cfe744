format_version: 1
study: {protocol: SYNTHETIC-1, synthetic: true}
data: .
datasets: {adsl: adsl}
cut: {adsl: {date: TRTSDT, clear: DTHDT, cap: LSTALVDT}}
snapshots: {interim: {cutoff: 2020-04-01}}
populations: {all: {}}
endpoints: {OS: {kind: overall_survival}}
outputs: [{id: "1", kind: survival_table, endpoint: OS, population: all, title: Overall Survival}]
