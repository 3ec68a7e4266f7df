"""The agencies' layouts. The small files here are made up, after each agency's description."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from geosolar import fit, read_records
from geosolar.errors import InputError
from geosolar.screening import screen

NAN = np.nan


def assert_values(records, **expected):
    for column, values in expected.items():
        if column in ("station", "name"):
            assert records[column].tolist() == values
        else:
            np.testing.assert_allclose(records[column], values, rtol=1e-6, err_msg=column)


@pytest.mark.parametrize("network", ["switzerland", "netherlands", "germany", "ireland"])
def test_real_networks_give_the_expected_coefficients(reference_data, network):
    expected = pd.read_csv(reference_data / "expected-fits.csv", dtype={"station": str})
    expected = expected[expected["network"] == network].set_index("station")
    fitted = fit(reference_data / network).set_index("station")
    columns = ["a_sunshine", "b_sunshine", "a_cloud", "b_cloud"]
    np.testing.assert_allclose(fitted.loc[expected.index, columns], expected[columns], atol=0.005)


def test_the_other_real_folders_need_no_flag(reference_data):
    swiss_list = reference_data / "switzerland" / "ogd-smn_meta_stations.csv"
    fitted = pd.concat(
        [
            fit(reference_data / "ecad", start=1981, end=2020),
            fit(reference_data / "meteofrance"),
            fit(reference_data / "meteoswiss-ogd", stations=swiss_list),
        ]
    )
    assert fitted["station"].tolist() == ["240", "77306001", "BAS"]
    # Geneva and Basel have about this line in MeteoSwiss's own files, and a wrong unit would miss it by far.
    np.testing.assert_allclose(fitted[["a_sunshine", "b_sunshine"]], [[0.22, 0.56]] * 3, atol=0.05)


def test_knmi_script_downloads_carry_their_positions(write):
    records = read_records(
        write(
            "# SOURCE: ROYAL NETHERLANDS METEOROLOGICAL INSTITUTE (KNMI)\n#\n"
            "# STN         LON(east)   LAT(north)  ALT(m)      NAME\n"
            "# 901         4.500       52.400      -2.40       Oude Dijk  \n"
            "# 902:        5.100       52.100      1.90        ELDERS\n"
            "# Q         : Global radiation (in J/cm2)\n"
            "# STN,YYYYMMDD,   FG,   TN,   TX,   SQ,    Q,   RH,   NG,   UG\n# \n"
            "  901,20200101,   35,  -12,   48,   -1,  150,   -1,    9,   91\n"
            "  902,20200101,     ,   -1,   50,   25,  300,   14,    6,   80\n"
        )
    )
    assert_values(records, name=["Oude Dijk", "ELDERS"], lon=[4.5, 5.1], elevation=[-2.4, 1.9], radiation_mj=[1.5, 3])
    assert_values(records, sunshine_h=[0, 2.5], cloud_fraction=[NAN, 0.75], precipitation_mm=[0, 1.4])
    assert_values(records, tmin_c=[-1.2, -0.1], humidity_percent=[91, 80], wind_ms=[3.5, NAN], wind_height_m=[10, NAN])


def test_dwd_archives_are_joined_and_their_metadata_passed_over(tmp_path, said):
    history = (
        "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
        "   987;  100.00; 49.0000;  8.0000;19000101;19991231;Mühle\n"
        "   987;  110.00; 49.0100;  8.0200;20000101;        ;Mühle\n"
    )
    with zipfile.ZipFile(tmp_path / "tageswerte_KL_00987_hist.zip", "w") as archive:
        archive.writestr("Metadaten_Geographie_00987.txt", history.encode("latin-1"))
        archive.writestr("Metadaten_Geraete_Sonnenscheindauer_00987.txt", "Stations_ID;Geo. Laenge [Grad]\n987;8\n")
        archive.writestr("Metadaten_Parameter_klima_tag_00987.html", "<html>")
        archive.writestr(
            "produkt_klima_tag_00987.txt",
            "STATIONS_ID;MESS_DATUM;QN_3;  FM; RSK; SDK;  NM; UPM; TXK; TNK;eor\n"
            "        987;20200101;   10; 2.5; 0.4; 1.1; 6.0;  81; 5.0;-1.0;eor\n"
            "        987;20200102;   10;-999; 0.0; 2.2;-999;  75; 6.0;-2.0;eor\n",
        )
    with zipfile.ZipFile(tmp_path / "tageswerte_ST_00987_row.zip", "w") as archive:
        archive.writestr(
            "produkt_st_tag_00987.txt",
            "STATIONS_ID;MESS_DATUM;QN_592;FD_STRAHL;FG_STRAHL;SD_STRAHL;eor\n"
            "987;20200101;1;100.00;250.00;1.0;eor\n987;20200102;1;100.00;-999;-999;eor\n",
        )
    records = read_records(tmp_path)
    assert_values(records, station=["00987"] * 2, name=["Mühle"] * 2, lat=[49.01] * 2, elevation=[110] * 2)
    assert_values(records, radiation_mj=[2.5, NAN], sunshine_h=[1, 2.2], cloud_fraction=[0.75, NAN], wind_ms=[2.5, NAN])
    assert not list(said)


def test_dwd_monthly_totals_become_daily_means(write):
    write(
        "Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland Abgabe\n--- ---\n"
        "00987 19370101 19860630            478     47.8413    8.8493 Ober Mühle, Bad"
        "                          Bayern  Frei\n",
        "KL_Monatswerte_Beschreibung_Stationen.txt",
        "latin-1",
    )
    path = write(
        "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;MO_N;MO_SD_S;MO_RR;eor\n987;20200201;20200229;4.0;58.0;29.0;eor\n"
    )
    assert_values(read_records(path), name=["Ober Mühle, Bad"], monthly=[1], sunshine_h=[2], precipitation_mm=[1])


def test_ecad_elements_are_joined_without_their_suspect_values(write, tmp_path, said):
    head = "EUROPEAN CLIMATE ASSESSMENT & DATASET (ECA&D)\n\n01-06 STAID: Station identifier\n\n"
    for element, value in {
        "QQ": 100,
        "SS": 55,
        "CC": 4,
        "TN": -15,
        "TX": 80,
        "RR": 12,
        "HU": 70,
        "FG": 31,
        "PP": 1,
    }.items():
        rows = f"77,1234,20200101,{value:5},    0\n77,1234,20200102,{value:5},    1\n77,1234,20200103,-9999,    9\n"
        write(f"{head} STAID, SOUID,    DATE,   {element}, Q_{element}\n{rows}", f"{element}_STAID000077.txt")
    write(
        f"{head}STAID,STANAME                                 ,CN,      LAT,       LON,HGHT\n\n"
        "   77,NORTH FIELD, OLD SITE                   ,GB,+51:30:00,-000:27:00,  25\n",
        "stations.txt",
    )
    records = read_records(tmp_path)
    assert_values(records.head(1), name=["NORTH FIELD, OLD SITE"], lon=[-0.45], lat=[51.5], radiation_mj=[8.64])
    assert_values(records.head(1), sunshine_h=[5.5], cloud_fraction=[0.5], tmin_c=[-1.5], tmax_c=[8])
    assert_values(records, precipitation_mm=[1.2, NAN, NAN], humidity_percent=[70, NAN, NAN], wind_ms=[3.1, NAN, NAN])
    assert "flags as suspect" in said
    assert len(list(said)) <= 8


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "date,ind,maxtp,ind,mintp,ind,rain,wdsp,sun,glorad\n01-jan-1950,0,9.4,0,6.9,0,7.4,10.0, ,250\n",
            {"radiation_mj": [2.5], "sunshine_h": [NAN], "wind_ms": [5.144444], "tmin_c": [6.9]},
        ),
        ("date,ind,rain,ind,maxt,ind,mint,gmin,soil\n01-jan-1950,0,1.5,0,9.4,0,6.9, , \n", {"tmax_c": [9.4]}),
        ("date,ind,rain\n01-jan-1950,0,1.5\n", {"precipitation_mm": [1.5]}),
        (
            "year,month,meant,maxtp,mintp,mnmax,mnmin,rain,gmin,wdsp,maxgt,sun\n1950,4,8,19,-2,12,4,60,-4,10,40,150\n",
            {"sunshine_h": [5], "tmax_c": [12], "precipitation_mm": [2], "monthly": [1]},
        ),
    ],
)
def test_met_eireann_layouts_take_their_station_from_above_the_table(write, table, expected):
    head = "Station Name: AN CNOC\nStation Height: 20 M \nLatitude:53.372  ,Longitude: -7.339\n\n\n"
    legend = "date:   -  00 to 00 utc\nmaxtp:  -  Maximum Air Temperature (C)\t  \nind:    -  Indicator (i)\n\n"
    records = read_records(write(head + legend + table, "dly9875.csv"))
    assert_values(records, station=["9875"], name=["AN CNOC"], lon=[-7.339], lat=[53.372], elevation=[20], **expected)


def test_meteo_france_files_are_joined_without_their_doubtful_values(write, tmp_path):
    place = "NUM_POSTE;NOM_USUEL;LAT;LON;ALTI;AAAAMMJJ;"
    row = "1999001;LE BOURG;46.2;5.3;260;202301"
    write(f"{place}RR;QRR;TN;QTN;TX;QTX;FFM;QFFM\n{row}01;2.4;1;1.5;2;9.0;9;4.6;0\n", "Q_01_RR-T-Vent.csv")
    write(f"{place}INST;QINST;GLOT;QGLOT;SIGMA;UM;QUM\n{row}01;90;9;420;1;17;70;1\n", "Q_01_autres-parametres.csv")
    records = read_records(tmp_path)
    assert_values(records, station=["01999001"], radiation_mj=[4.2], sunshine_h=[1.5], tmin_c=[NAN], tmax_c=[9])
    assert_values(records, precipitation_mm=[2.4], humidity_percent=[70], wind_ms=[4.6], elevation=[260])


def test_meteo_france_orders_and_monthly_files_are_read(write):
    order = write("POSTE;DATE;RR;QRR;INST;QINST;GLOT;QGLOT\n01999001;20230101;2,4;1;90;9;420;1\n", "order.csv")
    assert_values(read_records(order), precipitation_mm=[2.4], radiation_mj=[4.2])
    months = write("NUM_POSTE;LAT;LON;AAAAMM;INST;QINST;GLOT;QGLOT\n1999001;46.2;5.3;202306;18000;1;60000;1\n")
    assert_values(read_records(months), monthly=[1], sunshine_h=[10], radiation_mj=[20])


def test_meteoswiss_historical_and_recent_files_make_one_series(write, tmp_path, said):
    header = "station_abbr;reference_timestamp;gre000d0;sre000d0;sremaxdv;fkl010d0\n"
    write(f"{header}XYZ;31.12.2024 00:00;50;120;23;1.5\n", "ogd-smn_xyz_d_historical.csv")
    write(f"{header}XYZ;02.01.2025 00:00;100;;;2\n", "ogd-smn_xyz_d_recent.csv")
    write("station_abbr;reference_timestamp;gre000h0\nXYZ;02.01.2025 01:00;0\n", "ogd-smn_xyz_h_recent.csv")
    write(
        "Station;station/location;WIGOS-ID;Data since;Station height m. a. sea level;CoordinatesE;Latitude;Longitude\n"
        "Château;XYZ;0-1;01.01.1864;438;2690174;46.88;8.62\n;;;;;;;\n",
        "liste-download-nbcn-d.csv",
        "cp1252",
    )
    records = read_records(tmp_path)
    assert records["date"].astype(str).tolist() == ["2024-12-31", "2025-01-02"]
    assert_values(records, name=["Château"] * 2, elevation=[438] * 2, radiation_mj=[4.32, 8.64], sunshine_h=[2, NAN])
    assert not list(said)


def test_meteoswiss_monthly_files_have_mean_radiation_and_total_sunshine(write):
    path = write("station_abbr;reference_timestamp;gre000m0;sre000m0\nXYZ;01.06.2024 00:00;250;14400\n")
    assert_values(read_records(path), monthly=[1], radiation_mj=[21.6], sunshine_h=[8])


def test_a_download_of_other_values_is_refused(write):
    with pytest.raises(InputError, match=r"KNMI.*Download the daily values"):
        read_records(write("# STN,YYYYMMDD,HH,P\n260,20200101,1,10130\n"))


def test_a_number_that_two_agencies_use_is_two_stations(write):
    dutch = write("# STN,YYYYMMDD,Q\n260,20200101,100\n", "knmi.txt")
    european = write("STAID,SOUID,DATE,QQ,Q_QQ\n260,1,20200101,100,0\n", "ecad.txt")
    assert_values(read_records([dutch, european]), station=["ecad-260", "knmi-260"], radiation_mj=[8.64, 1])


def test_geneva_radiation_before_its_pyranometer_is_found_to_be_computed(reference_data, said):
    screen(read_records(reference_data / "ecad"))
    # MeteoSwiss's own file has radiation from 1981.
    assert "computed from the sunshine at 240 (80 years from 1901 to 1980)" in said


def test_a_short_month_of_meteo_france_is_the_mean_of_its_days_or_blank(write, said):
    records = read_records(
        write(
            "NUM_POSTE;LAT;LON;AAAAMM;RR;NBRR;TX;NBTX;INST;NBINST;GLOT;NBGLOT\n"
            "7;45;2;202003;93;31;12;31;9300;31;31000;31\n"
            "7;45;2;202004;45;15;15;20;7500;25;20000;20\n"
            "7;45;2;202005;42;14;18;3;0;0;31000;\n"
        )
    )
    assert_values(records, radiation_mj=[10, 10, 10], sunshine_h=[5, 5, NAN])
    assert_values(records, precipitation_mm=[3, 3, NAN], tmax_c=[12, 15, NAN])
    assert '"GLOT" lacks days in 1 month, where the mean of the days measured was taken' in said
    assert '"RR" lacks days in 1 month left blank' in said


def test_homogenised_values_of_meteoswiss_fill_in_for_measured_ones(write, tmp_path):
    write(
        "station_abbr;reference_timestamp;ths2dymn;ths2dymx;rhs150m0;fhs010m0;ghs000m0;shs000m0\n"
        "ABC;01.04.2020 00:00;2;14;90;1.5;200;9000\nABC;01.05.2020 00:00;6;19;62;2;220;11160\n",
        "ogd-nbcn_abc_m.csv",
    )
    write("station_abbr;reference_timestamp;gre000m0;tre2dymn\nABC;01.05.2020 00:00;250;7\n", "ogd-smn_abc_m.csv")
    write("station_abbr;reference_timestamp;ths200d0;ths200dn;ths200dx\nABC;13.06.2020 00:00;15;9;21\n", "d.csv")
    write("station_abbr;reference_timestamp;ghs000y0;shs000y0\nABC;01.01.2020 00:00;140;99000\n", "y.csv")
    records = read_records(tmp_path)
    assert_values(records, radiation_mj=[17.28, 21.6, NAN], sunshine_h=[5, 6, NAN], precipitation_mm=[3, 2, NAN])
    assert_values(records, tmin_c=[2, 7, 9], tmax_c=[14, 19, 21], wind_ms=[1.5, 2, NAN])
