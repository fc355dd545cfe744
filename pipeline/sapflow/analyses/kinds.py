"""The built-in kinds of output. A new kind is one file and one line here."""

from sapflow.analyses import exposure, incidence, km_plot, listing, response, summary, survival, waterfall
from sapflow.spec.options import Kind

OUTPUTS = {
    "summary_table": Kind(summary.SummaryTable, summary.summary_table),
    "response_table": Kind(response.ResponseTable, response.response_table),
    "rate_table": Kind(response.RateTable, response.rate_table),
    "survival_table": Kind(survival.SurvivalTable, survival.survival_table),
    "exposure_table": Kind(exposure.ExposureTable, exposure.exposure_table),
    "incidence_table": Kind(incidence.IncidenceTable, incidence.incidence_table),
    "listing": Kind(listing.ListingOptions, listing.listing),
    "kaplan_meier_plot": Kind(km_plot.KaplanMeierPlot, km_plot.kaplan_meier_plot),
    "waterfall_plot": Kind(waterfall.WaterfallPlot, waterfall.waterfall_plot),
}
