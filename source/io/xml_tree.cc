#include <optional_libraries.h>

#ifdef NCFE_WITH_EXPAT
#  include <expat.h>
#endif

#include <memory>

#include "scanner.h"
#include "xml_tree.h"

namespace ncfe::internal
{
  std::string_view
  XmlElement::attribute(const std::string &key) const
  {
    const auto found = attributes.find(key);
    return found == attributes.end() ? "" : trimmed(found->second);
  }



  std::vector<const XmlElement *>
  XmlElement::all(const std::string_view child_name) const
  {
    std::vector<const XmlElement *> found;
    for (const XmlElement &child : children)
      if (child.name == child_name)
        found.push_back(&child);
    return found;
  }



#ifdef NCFE_WITH_EXPAT
  namespace
  {
#  if XML_MAJOR_VERSION * 100 + XML_MINOR_VERSION >= 209
    constexpr auto byte_index_of  = XML_GetCurrentByteIndex64;
    constexpr auto byte_count_of  = XML_GetCurrentByteCount64;
    constexpr auto line_number_of = XML_GetCurrentLineNumber64;
#  else
    constexpr auto byte_index_of  = XML_GetCurrentByteIndex;
    constexpr auto byte_count_of  = XML_GetCurrentByteCount;
    constexpr auto line_number_of = XML_GetCurrentLineNumber;
#  endif

    /**
     * Expat is written in C, so its handlers stop it and do not throw.
     */
    struct XmlTreeBuilder
    {
      static constexpr std::size_t deepest = 64;

      static void
      start(void *self, const char *name, const char **attributes)
      {
        auto       &builder = *static_cast<XmlTreeBuilder *>(self);
        XmlElement &element = builder.open.back()->children.emplace_back();
        element.name        = in_capitals(name);
        for (; *attributes; attributes += 2)
          element.attributes[in_capitals(attributes[0])] = attributes[1];
        builder.open.push_back(&element);

        if (element.name == builder.last_name)
          builder.end_of_xml =
            byte_index_of(builder.parser) + byte_count_of(builder.parser);
        if (builder.end_of_xml > 0 || builder.open.size() > deepest)
          XML_StopParser(builder.parser, XML_FALSE);
      }

      static void
      end(void *self, const char *)
      {
        static_cast<XmlTreeBuilder *>(self)->open.pop_back();
      }

      static void
      text(void *self, const char *characters, const int length)
      {
        static_cast<XmlTreeBuilder *>(self)->open.back()->text.append(
          characters, length);
      }

      /**
       * Entities could expand a small file without bound.
       */
      static void
      refuse_doctype(void *self, const char *, const char *, const char *, int)
      {
        XML_StopParser(static_cast<XmlTreeBuilder *>(self)->parser, XML_FALSE);
      }

      XML_Parser                parser;
      std::string               last_name;
      std::vector<XmlElement *> open;
      std::size_t               end_of_xml = 0;
    };
  } // namespace



  XmlDocument::XmlDocument(std::string_view   content,
                           const std::string &last_name)
  {
    content.remove_prefix(std::min(content.find('<'), content.size()));
    const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
      XML_ParserCreate("UTF-8"), XML_ParserFree);
    XmlElement     document;
    XmlTreeBuilder builder{parser.get(), last_name, {&document}};
    XML_SetUserData(parser.get(), &builder);
    XML_SetElementHandler(parser.get(),
                          XmlTreeBuilder::start,
                          XmlTreeBuilder::end);
    XML_SetCharacterDataHandler(parser.get(), XmlTreeBuilder::text);
    XML_SetStartDoctypeDeclHandler(parser.get(),
                                   XmlTreeBuilder::refuse_doctype);

    constexpr std::size_t chunk  = 1 << 20;
    XML_Status            status = XML_STATUS_OK;
    for (std::size_t k = 0; status == XML_STATUS_OK && k <= content.size();
         k += chunk)
      status = XML_Parse(parser.get(),
                         content.data() + k,
                         int(content.substr(k, chunk).size()),
                         k + chunk > content.size());

    if (builder.end_of_xml > 0)
      rest = content.substr(builder.end_of_xml);
    else if (status != XML_STATUS_OK)
      refuse_file("Its XML is damaged or ends too early, in line " +
                  std::to_string(line_number_of(parser.get())) + ": " +
                  XML_ErrorString(XML_GetErrorCode(parser.get())) +
                  ". Export it again.");
    root = std::move(document.children.at(0));
  }
#else
  XmlDocument::XmlDocument(const std::string_view, const std::string &)
  {
    refuse_file("It is XML, and this build of ncfe lacks Expat. Save it as "
                "legacy VTK, or build ncfe with Expat.");
  }
#endif
} // namespace ncfe::internal
